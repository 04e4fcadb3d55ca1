/* Small arithmetic that several layers share. */
#ifndef DBAR_BASE_NUMERIC_H
#define DBAR_BASE_NUMERIC_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* glibc hides CMPLX from clang. */
#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline double abs_squared(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static inline bool is_finite_complex(double complex value)
{
    return isfinite(creal(value)) && isfinite(cimag(value));
}

/* Orders doubles for qsort. */
static inline int ascending(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* exp(2 pi i step / steps) to the last bit, and exact on the axes. */
static inline double complex unit_root(int64_t step, int64_t steps)
{
    int64_t quarters = 4 * ((step % steps + steps) % steps);
    int64_t quadrant = (quarters + steps / 2) / steps;
    double angle = M_PI_2 * (double)(quarters - quadrant * steps) / (double)steps;
    double c = cos(angle), s = sin(angle);
    switch (quadrant % 4) {
    case 0:
        return CMPLX(c, s);
    case 1:
        return CMPLX(0 - s, c);
    case 2:
        return CMPLX(-c, 0 - s);
    default:
        return CMPLX(s, -c);
    }
}

/* Chebyshev-Gauss node index of count on [low, high], ascending; accurate near low as well. */
static inline double gauss_node(int index, int count, double low, double high)
{
    double s = cimag(unit_root(2 * index + 1, 8 * (int64_t)count));
    return low + (high - low) * s * s;
}

#endif
