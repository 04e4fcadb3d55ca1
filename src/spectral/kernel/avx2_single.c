/* T in single precision, built with AVX2 and FMA. Each pair of a field's blocks of four radii becomes one
 * block of eight, and the weight takes the place that this leaves. */
#define LANES 8
#define SINGLE
#include <immintrin.h>

#include "spectral/kernel/radial.h"

/* Subnormal numbers are slow, and far below the rounding of anything that is summed here. */
enum { FLUSH_SUBNORMALS = 0x8040 };

INLINE real_lanes joined(const double *low, const double *high)
{
    return _mm256_set_m128(_mm256_cvtpd_ps(_mm256_load_pd(high)), _mm256_cvtpd_ps(_mm256_load_pd(low)));
}

static void pack(const panel *ring, const double *field, const double *weight, double *packed)
{
    size_t row = 8 * (size_t)ring->nphi;
    for (size_t block = 0; block < panel_doubles(ring); block += 2 * row)
        for (size_t at = block; at < block + row; at += 4) {
            real_lanes values = joined(field + at, field + at + row);
            *(real_lanes *)(packed + at + row) = joined(weight + at, weight + at + row);
            *(real_lanes *)(packed + at) = values;
        }
}

static void add(const panel *ring, double keep, double *y, double factor, const double *packed)
{
    size_t row = 8 * (size_t)ring->nphi;
    for (size_t block = 0; block < panel_doubles(ring); block += 2 * row)
        for (size_t at = block; at < block + row; at += 4)
            for (size_t half = 0; half < 2; half++) {
                __m256d *target = (__m256d *)(y + at + half * row);
                *target = keep * *target + factor * _mm256_cvtps_pd(((const __m128 *)(packed + at))[half]);
            }
}

static void multiply(const panel *ring, const double *weight, const double *in, double *out, double *scratch)
{
    unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | FLUSH_SUBNORMALS);
    for (size_t at = 0; at < panel_doubles(ring); at += 16 * (size_t)ring->nphi)
        fft_from_stage(&ring->angular, FFT_MULTIPLY, 0, ring->nphi, (const lanes *)(in + at),
                       (const lanes *)(weight + at) + ring->nphi, (lanes *)scratch, (lanes *)(out + at));
    _mm_setcsr(modes);
}

static void integrate_flushing(const panel *ring, bool negative, double *field, const mode_arrays *arrays,
                               double *scratch)
{
    unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | FLUSH_SUBNORMALS);
    integrate(ring, negative, field, arrays, scratch);
    _mm_setcsr(modes);
}

const single_kernel single_kernel_avx2 = {LANES, pack, add, multiply, integrate_flushing};
