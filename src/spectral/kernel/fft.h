/* LANES FFTs at once, on the schedule of fft_plan.h. */
#ifndef DBAR_SPECTRAL_KERNEL_FFT_H
#define DBAR_SPECTRAL_KERNEL_FFT_H

#include <stddef.h>

#include "spectral/fft_plan.h"
#include "spectral/kernel/butterfly.h"

/* Blocks up to this length stay in the first-level cache, so their stages run breadth first. */
enum { CACHED_LENGTH = 8192 / sizeof(real_lanes) };

/* One stage over count points. Synthesis (sign +1) twiddles after the butterfly, analysis before it. */
INLINE void run_stage(int radix, int sign, const fft_stage *stage, int count, const lanes *in, lanes *out)
{
    ptrdiff_t part = stage->length / radix;
    for (int block = 0; block < count; block += stage->length) {
        const scalar *twiddle = TABLE(stage, twiddle);
        for (ptrdiff_t j = block; j < block + part; j++, twiddle += radix - 1) {
            lanes x[MAX_RADIX];
            UNROLLED for (int t = 0; t < radix; t++)
            {
                x[t] = (lanes){in[j + t * part].re, in[j + t * part].im};
                if (sign < 0 && t > 0)
                    x[t] = times_conj(x[t], spread(twiddle[t - 1]));
            }
            dft(radix, sign, x);
            UNROLLED for (int t = 0; t < radix; t++)
            {
                lanes value = sign > 0 && t > 0 ? times(x[t], spread(twiddle[t - 1])) : x[t];
                out[j + t * part].re = value.re;
                out[j + t * part].im = value.im;
            }
        }
    }
}

INLINE void dispatch_stage(int sign, const fft_stage *stage, int count, const lanes *in, lanes *out)
{
#define RADIX_CASE(radix)                                                                                    \
    case radix:                                                                                              \
        run_stage(radix, sign, stage, count, in, out);                                                       \
        break
    switch (stage->radix) {
        RADIX_CASE(2);
        RADIX_CASE(3);
        RADIX_CASE(4);
        RADIX_CASE(5);
        RADIX_CASE(6);
        RADIX_CASE(7);
        RADIX_CASE(8);
        RADIX_CASE(10);
    default:
        run_stage(12, sign, stage, count, in, out);
    }
#undef RADIX_CASE
}

static void synthesis_stage(const fft_stage *stage, int count, const lanes *in, lanes *out)
{
    dispatch_stage(1, stage, count, in, out);
}

static void analysis_stage(const fft_stage *stage, int count, const lanes *in, lanes *out)
{
    dispatch_stage(-1, stage, count, in, out);
}

typedef enum fft_work {
    FFT_SYNTHESISE, /* coefficients to values */
    FFT_ANALYSE,    /* values to coefficients, not normalised */
    FFT_MULTIPLY    /* coefficients of f to those of weight * conj(f), without the values leaving registers */
} fft_work;

INLINE void run_leaves(fft_work work, int count, const lanes *in, const lanes *weight, lanes *out)
{
    for (int block = 0; block < count; block += FFT_LEAF) {
        lanes x[FFT_LEAF];
        UNROLLED for (int t = 0; t < FFT_LEAF; t++) x[t] = (lanes){in[block + t].re, in[block + t].im};
        if (work != FFT_ANALYSE)
            dft8(1, x);
        if (work == FFT_MULTIPLY) {
            UNROLLED for (int t = 0; t < FFT_LEAF; t++) x[t] = times_conj(weight[block + t], x[t]);
        }
        if (work != FFT_SYNTHESISE)
            dft8(-1, x);
        UNROLLED for (int t = 0; t < FFT_LEAF; t++)
        {
            out[block + t].re = x[t].re;
            out[block + t].im = x[t].im;
        }
    }
}

/* Runs the stages from `first` on over count points. Data passes from in through middle to out, which may
 * all be the same; synthesis ends in middle. */
/* NOLINTNEXTLINE(misc-no-recursion): one level a stage */
static void fft_from_stage(const fft_plan *plan, fft_work work, int first, int count, const lanes *in,
                           const lanes *weight, lanes *middle, lanes *out)
{
    if (first == plan->stages) {
        if (work == FFT_SYNTHESISE)
            run_leaves(FFT_SYNTHESISE, count, in, NULL, middle);
        else if (work == FFT_ANALYSE)
            run_leaves(FFT_ANALYSE, count, in, NULL, out);
        else
            run_leaves(FFT_MULTIPLY, count, in, weight, out);
        return;
    }
    const fft_stage *stage = &plan->stage[first];
    if (work != FFT_ANALYSE) {
        synthesis_stage(stage, count, in, middle);
        in = middle;
    }
    int part = count > CACHED_LENGTH ? count / stage->radix : count;
    for (int at = 0; at < count; at += part)
        fft_from_stage(plan, work, first + 1, part, in + at, weight ? weight + at : NULL, middle + at,
                       middle + at);
    if (work != FFT_SYNTHESISE)
        analysis_stage(stage, count, middle, out);
}

static inline void fft_synthesise(const fft_plan *plan, const lanes *in, lanes *out)
{
    fft_from_stage(plan, FFT_SYNTHESISE, 0, plan->size, in, NULL, out, out);
}

static inline void fft_analyse(const fft_plan *plan, const lanes *in, lanes *out)
{
    fft_from_stage(plan, FFT_ANALYSE, 0, plan->size, in, NULL, out, out);
}

#endif
