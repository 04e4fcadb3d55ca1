/* R at a time, as the potential of the inverse: conj(R exp(4i time Re k^2)), cut sharply or by a taper. */
#ifndef DBAR_INVERSE_FLOW_H
#define DBAR_INVERSE_FLOW_H

#include "inverse/taper.h"
#include "potential/potential.h"

typedef struct flow {
    const source *reflection; /* R at time 0; its noise is the mean error inside the cut */
    int sigma;
    double time, cut;
    const taper *window; /* which ends at the cut; or NULL */
    double phase;        /* a constant that makes up for the tail beyond the window */
} flow;

/* conj(R exp(4i time Re k^2)) */
static inline double complex flow_turn(double complex value, double time, double complex k)
{
    double angle = 4 * time * (creal(k) - cimag(k)) * (creal(k) + cimag(k));
    return conj(time != 0 ? value * CMPLX(cos(angle), sin(angle)) : value);
}

/* Of the table's origin it sets only the time. */
dbar_code flow_potential(const flow *self, dbar_potential **potential);

#endif
