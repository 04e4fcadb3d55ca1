/* Choosing a better centre than the origin. Moving q by z0 only multiplies R by exp(conj(k z0) - k z0). */
#ifndef DBAR_POTENTIAL_CENTRE_H
#define DBAR_POTENTIAL_CENTRE_H

#include "potential/radius.h"

typedef struct centre_choice {
    double complex centre; /* 0 if there is none */
    bool is_far;    /* q lies far from the origin; otherwise it is smooth on circles about the centre */
    bool is_needed; /* circles about the origin cannot serve the tolerance; otherwise they may */
} centre_choice;

/* here is the support about the origin. */
dbar_code centre_choose(const source *function, double tol, const support *here, centre_choice *choice);

/* Makes the source of q(centre + z). The caller destroys it, and function must outlive it. */
dbar_code source_translate(const source *function, double complex centre, source *moved);

#endif
