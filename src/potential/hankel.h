/* The Fourier transform of a series, a circle in k at a time. With conj(kz) - kz = -2i |k| r sin(phi +
 * theta), the mode f_n(r) exp(i n phi) gives 2 exp(-i n theta) int f_n(r) J_n(2 |k| r) r dr.
 *
 * By Green's identity that is a sum over the circles between the rings, from the jumps of f_n and of its
 * slope, plus the transform of the Laplacian of f over 4 |k|^2. These are the operations of potential.h for
 * rings. */
#ifndef DBAR_POTENTIAL_HANKEL_H
#define DBAR_POTENTIAL_HANKEL_H

#include "potential/potential.h"

/* To rounding, in O((abs_k + degrees) band degrees) operations, and far out in O(band degrees). */
dbar_code hankel_circle(const void *function, double abs_k, int band, double complex *modes,
                        double complex *edge_modes);

fourier_scales hankel_scales(const void *function, double abs_k);

#endif
