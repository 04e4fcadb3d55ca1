/* A ring on which q is not smooth, and how much of its error reaches R.
 *
 * The error moves R by its integral against exp(conj(kz) - kz) times the product of Phi and its dual. What a
 * series drops oscillates fast, and it is cut here so that the dropped part is orthogonal to all that is
 * kept. So three things are left:
 *   - what the nodes have aliased onto low frequencies, which other samplings show;
 *   - the part of the exponential that lies beyond the cut, which is tiny until |k| nears it;
 *   - the part of Phi that lies beyond the cut, which is q's own over its frequency: the second order. */
#ifndef DBAR_POTENTIAL_ROUGH_H
#define DBAR_POTENTIAL_ROUGH_H

#include "potential/attempt.h"
#include "potential/potential.h"

/* Sums over the rough rings, as means over the disk. */
typedef struct rough_effect {
    double error;               /* the bound on |Q - series| that the rest improves on */
    double first[ERROR_LEVELS]; /* the first two parts, at each level of |k| */
    double second;              /* the third, for each unit of Phi2 */
} rough_effect;

/* Takes the last attempt, samples more finely and keeps more terms as far as that helps, cuts its series, and
 * adds to the sums. strength is that of the rings so far. */
dbar_code rough_fit(sampler *work, double strength, attempt *trial, rough_effect *sums);

/* Sets facts->error_cancelled, once the strength is known. */
void rough_describe(const rough_effect *sums, potential_facts *facts);

#endif
