/* The Fourier transform of a series, a circle in k at a time. With conj(kz) - kz = -2i |k| r sin(phi +
 * theta), the mode f_n(r) exp(i n phi) gives 2 exp(-i n theta) int f_n(r) J_n(2 |k| r) r dr. */
#ifndef DBAR_POTENTIAL_HANKEL_H
#define DBAR_POTENTIAL_HANKEL_H

#include "potential/series.h"

/* (1/pi) int f exp(conj(kz) - kz) = sum modes[n + band] exp(i n theta) at k = abs_k exp(i theta), to
 * rounding. band is at least that of the series. It takes O((abs_k + degrees) band degrees) operations. */
dbar_code hankel_transform(const series *function, double abs_k, int band, double complex *modes);

#endif
