/* The schedule of a mixed-radix FFT that runs in the lanes of a vector.
 *
 * Synthesis takes coefficients in natural order to values in a scrambled order, and analysis takes them
 * back. Nothing is ever unscrambled: the grid simply lists its nodes in that order. The kernels have
 * their own FFT because it fuses with the product between two transforms, uses the whole vector width
 * whichever way FFTW was built, and needs no timed planning, so results do not vary from run to run. */
#ifndef DBAR_SPECTRAL_FFT_PLAN_H
#define DBAR_SPECTRAL_FFT_PLAN_H

#include <complex.h>

#include "dbar.h"

enum { FFT_MAX_STAGES = 12, FFT_LEAF = 8 };

/* Each stage splits a block of length points into radix parts; a radix-8 leaf follows the last one. */
typedef struct fft_stage {
    int radix, length;
    double complex *twiddle; /* exp(2 pi i j t / length) at [j * (radix - 1) + t - 1] */
    struct {
        float complex *twiddle;
    } single; /* set by panel_add_single, and part of that panel */
} fft_stage;

typedef struct fft_plan {
    int size, stages;
    fft_stage stage[FFT_MAX_STAGES];
    int *node; /* which node each scrambled slot holds */
} fft_plan;

/* The least size from wanted on that is a multiple of unit (itself one of 8) and has no prime above 7. */
int fft_good_size(double wanted, int unit);

dbar_code fft_plan_create(int size, fft_plan *plan);
void fft_plan_free(fft_plan *plan);

#endif
