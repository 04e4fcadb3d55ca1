/* Arithmetic on LANES complex numbers at once. The file that includes this one sets LANES, and SINGLE for
 * single precision. */
#ifndef DBAR_SPECTRAL_KERNEL_LANES_H
#define DBAR_SPECTRAL_KERNEL_LANES_H

#include "base/numeric.h"

#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

/* TABLE names a table in the working precision. A field's blocks of radii are BLOCK_STEP rows apart. */
#ifdef SINGLE
typedef float real;
typedef float complex scalar;
#define TABLE(owner, name) ((owner)->single.name)
enum { BLOCK_STEP = 2 };
#else
typedef double real;
typedef double complex scalar;
#define TABLE(owner, name) ((owner)->name)
enum { BLOCK_STEP = 1 };
#endif

#if LANES == 1
typedef real real_lanes;
#else
typedef real real_lanes __attribute__((vector_size(sizeof(real) * LANES), may_alias));
typedef double double_lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
#endif

typedef struct __attribute__((may_alias)) lanes {
    real_lanes re, im;
} lanes;

INLINE real_lanes broadcast(double value)
{
    return (real)value - (real_lanes){0};
}

/* LANES doubles, however they are aligned. */
INLINE real_lanes load(const double *from)
{
#if LANES == 1
    return *from;
#else
    return __builtin_convertvector(*(const double_lanes *)from, real_lanes);
#endif
}

INLINE void store(double *into, real_lanes value)
{
#if LANES == 1
    *into = value;
#else
    *(double_lanes *)into = __builtin_convertvector(value, double_lanes);
#endif
}

/* first, first + 1, ... */
INLINE real_lanes counting_from(double first)
{
    static const _Alignas(64) real steps[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return *(const real_lanes *)steps + (real)first;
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

INLINE lanes spread(scalar value)
{
    return (lanes){__real__ value - (real_lanes){0}, __imag__ value - (real_lanes){0}};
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
#ifdef SINGLE
    /* Interleaving takes one instruction, and leaves the middle two of each four exchanged. */
    SWAP_BLOCKS(1, (0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15))
    SWAP_BLOCKS(2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15))
    SWAP_BLOCKS(4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15))
    UNROLLED for (int i = 1; i < LANES; i += 4)
    {
        real_lanes kept = v[i];
        v[i] = v[i + 1];
        v[i + 1] = kept;
    }
#elif LANES == 8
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
