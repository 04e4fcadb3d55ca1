/* Sums, maxima and phases of lanes, in double precision. */
#ifndef DBAR_SPECTRAL_KERNEL_ELEMENTARY_H
#define DBAR_SPECTRAL_KERNEL_ELEMENTARY_H

#include "spectral/kernel/lanes.h"

typedef uint64_t bit_lanes __attribute__((vector_size(8 * LANES)));

INLINE double lane_of(real_lanes value, int lane)
{
#if LANES == 1
    (void)lane;
    return value;
#else
    return value[lane];
#endif
}

INLINE double sum_of(real_lanes value)
{
    double sum = 0;
    UNROLLED for (int lane = 0; lane < LANES; lane++) sum += lane_of(value, lane);
    return sum;
}

INLINE real_lanes larger(real_lanes a, real_lanes b)
{
#if LANES == 1
    return a > b ? a : b;
#else
    bit_lanes first = (bit_lanes)(a > b);
    return (real_lanes)((first & (bit_lanes)a) | (~first & (bit_lanes)b));
#endif
}

/* exp(i pi x) */
INLINE lanes half_turns(real_lanes x)
{
#if LANES == 1
    double whole = nearbyint(x), sign = fmod(whole, 2) != 0 ? -1 : 1;
    return (lanes){sign * cos(M_PI * (x - whole)), sign * sin(M_PI * (x - whole))};
#else
    /* Adding 1.5 * 2^52 rounds to an integer and leaves its parity in the last bit. On what is left,
     * |angle| <= pi/2, Taylor's series to degree 21 is exact to rounding. */
    real_lanes shifted = x + 0x1.8p52, angle = M_PI * (x - (shifted - 0x1.8p52)), square = angle * angle;
    real_lanes cosine = {0}, sine = {0};
    double factorial = 51090942171709440000.0;
    UNROLLED for (int degree = 21; degree > 0; degree -= 2)
    {
        sine = 1 / factorial - sine * square;
        factorial /= degree;
        cosine = 1 / factorial - cosine * square;
        factorial /= MAX(1, degree - 1);
    }
    bit_lanes sign = (bit_lanes)shifted << 63;
    return (lanes){(real_lanes)((bit_lanes)cosine ^ sign), (real_lanes)((bit_lanes)(sine * angle) ^ sign)};
#endif
}

#endif
