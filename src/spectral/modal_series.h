/* A function on an annulus: real functions of the modulus times Fourier modes in the angle. */
#ifndef DBAR_SPECTRAL_MODAL_SERIES_H
#define DBAR_SPECTRAL_MODAL_SERIES_H

#include <stddef.h>

/* The 2 * powers functions t^p cos(frequency |k|) and t^p sin(frequency |k|), from first_power on, with
 * t = sqrt(scale / |k|). */
typedef struct wave {
    double frequency;
    int first_power, powers;
} wave;

typedef struct modal_series {
    int terms, modes;
    int lowest, order;          /* mode m is exp(i (lowest + order m) angle) */
    const double *coefficients; /* [mode][re, im][term] */
    int wave_count;
    const wave *waves;
    double scale;     /* of the waves */
    double low, high; /* of the Chebyshev polynomials, which serve if there are no waves */
} modal_series;

/* A kernel takes so many vectors of points at once, which fills sixteen registers. */
enum { MODAL_VECTORS = 3, MODAL_MOST_LANES = 8 };

/* In doubles, which must be aligned for vectors. */
static inline size_t modal_scratch(int terms, int modes)
{
    return (size_t)MODAL_VECTORS * MODAL_MOST_LANES * (terms + 2 * (modes + 1));
}

#endif
