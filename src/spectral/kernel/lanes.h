/* Arithmetic on LANES complex numbers at once. The file that includes this one sets LANES. */
#ifndef DBAR_SPECTRAL_KERNEL_LANES_H
#define DBAR_SPECTRAL_KERNEL_LANES_H

#include "base/numeric.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

#if LANES == 1
typedef double real_lanes;
#else
typedef double real_lanes __attribute__((vector_size(8 * LANES), may_alias));
typedef uint64_t bit_lanes __attribute__((vector_size(8 * LANES)));
#endif

typedef struct __attribute__((may_alias)) lanes {
    real_lanes re, im;
} lanes;

INLINE real_lanes broadcast(double value)
{
    return value - (real_lanes){0};
}

INLINE double lane_of(real_lanes value, int lane)
{
#if LANES == 1
    (void)lane;
    return value;
#else
    return value[lane];
#endif
}

/* first, first + 1, ... */
INLINE real_lanes counting_from(double first)
{
    static const _Alignas(64) double steps[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return *(const real_lanes *)steps + first;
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

INLINE lanes plus(lanes a, lanes b)
{
    return (lanes){a.re + b.re, a.im + b.im};
}

INLINE lanes minus(lanes a, lanes b)
{
    return (lanes){a.re - b.re, a.im - b.im};
}

/* a + sign i b */
INLINE lanes plus_i(lanes a, int sign, lanes b)
{
    return sign > 0 ? (lanes){a.re - b.im, a.im + b.re} : (lanes){a.re + b.im, a.im - b.re};
}

INLINE lanes scaled(real_lanes factor, lanes a)
{
    return (lanes){factor * a.re, factor * a.im};
}

/* a + factor b */
INLINE lanes plus_scaled(lanes a, real_lanes factor, lanes b)
{
    return (lanes){a.re + factor * b.re, a.im + factor * b.im};
}

INLINE lanes spread(double complex value)
{
    return (lanes){broadcast(creal(value)), broadcast(cimag(value))};
}

INLINE lanes times(lanes a, lanes b)
{
    return (lanes){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* a conj(b) */
INLINE lanes times_conj(lanes a, lanes b)
{
    return (lanes){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

INLINE real_lanes power_of(lanes a)
{
    return a.re * a.re + a.im * a.im;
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

/* Exchanges the lanes of LANES vectors with their positions, by swapping ever larger blocks. */
INLINE void transpose(real_lanes *v)
{
#define SWAP_BLOCKS(gap, low, high)                                                                          \
    UNROLLED for (int i = 0; i < LANES; i++) if (!(i & (gap)))                                               \
    {                                                                                                        \
        real_lanes a = v[i], b = v[i + (gap)];                                                               \
        v[i] = __builtin_shufflevector(a, b, LIST low);                                                      \
        v[i + (gap)] = __builtin_shufflevector(a, b, LIST high);                                             \
    }
#define LIST(...) __VA_ARGS__
#if LANES == 8
    SWAP_BLOCKS(1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15))
    SWAP_BLOCKS(2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15))
    SWAP_BLOCKS(4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15))
#elif LANES == 4
    SWAP_BLOCKS(1, (0, 4, 2, 6), (1, 5, 3, 7))
    SWAP_BLOCKS(2, (0, 1, 4, 5), (2, 3, 6, 7))
#elif LANES == 2
    SWAP_BLOCKS(1, (0, 2), (1, 3))
#else
    (void)v;
#endif
#undef LIST
#undef SWAP_BLOCKS
}

#endif
