/* What a taper in k costs the inverse at each z. inverse/taper_loss.h measures it. All is in the user's
 * units. */
#ifndef DBAR_POTENTIAL_TRUNCATION_H
#define DBAR_POTENTIAL_TRUNCATION_H

#include <complex.h>
#include <stddef.h>

/* Plain data, in one block from malloc. */
typedef struct truncation {
    double time, flat;   /* the taper is 1 up to |k| = flat */
    double inner, outer; /* q's singular circles lie between these radii, and no feature is below the first */
    double amplitude;    /* the largest |R| |k|^(3/2) beyond the flat part */
    double still, moving; /* the second order of the lost tail, at t = 0 and otherwise */
    double uncorrected;   /* the uncertainty of the phase that makes up for the latter */
    double own_frequency; /* of q itself */
    double overlap;       /* 2 int w (1 - w) |R|^2: energy that is neither kept nor lost */
    int side;             /* of the map of the first order, which may be 0 */
    double spacing;
    float map[]; /* [y][x], with z = 0 at side / 2 */
} truncation;

size_t truncation_bytes(const truncation *self);

/* The |k| beyond which the phase has no stationary point for this |z|; infinite at t = 0. */
double stationary_reach(double time, double outer, double abs_z);

double truncation_at(const truncation *self, double complex z);

#endif
