/* Interval arithmetic on the reals. A result holds both the exact and the rounded result for all operands in
 * the intervals, unless that is NaN. An end may be infinite, and then the infinity belongs to the interval.
 */
#ifndef DBAR_POTENTIAL_INTERVAL_H
#define DBAR_POTENTIAL_INTERVAL_H

#include "base/numeric.h"

typedef struct interval {
    double low, high;
} interval;

static const interval all_reals = {-INFINITY, INFINITY};

/* More than any one operation, or function of the C library, loses. */
static const double interval_rounding = 8 * DBL_EPSILON;

/* Below this size an end may have lost digits to underflow. */
static const double interval_underflow = 1e-290;

static inline double rounded_down(double x, double slack)
{
    if (fabs(x) < interval_underflow)
        return x < 0 ? -interval_underflow : 0;
    return x > 0 ? MIN(x, DBL_MAX) * (1 - slack) : x < 0 ? x * (1 + slack) : -INFINITY;
}

/* Moves both ends outwards by that share of themselves. Zero stays zero, so that real values stay real. */
static inline interval interval_widened(double low, double high, double slack)
{
    return (interval){rounded_down(low, slack), 0 - rounded_down(-high, slack)};
}

static inline interval interval_rounded(double low, double high)
{
    return interval_widened(low, high, interval_rounding);
}

static inline bool interval_holds(interval a, double x)
{
    return a.low <= x && x <= a.high;
}

static inline bool interval_is_zero(interval a)
{
    return a.low == 0 && a.high == 0;
}

static inline double interval_width(interval a)
{
    return a.low == a.high ? 0 : a.high - a.low;
}

static inline double interval_middle(interval a)
{
    return 0.5 * a.low + 0.5 * a.high;
}

static inline interval interval_hull(interval a, interval b)
{
    return (interval){MIN(a.low, b.low), MAX(a.high, b.high)};
}

/* For two intervals that hold the same values. */
static inline interval interval_common(interval a, interval b)
{
    interval both = {MAX(a.low, b.low), MIN(a.high, b.high)};
    return both.low <= both.high ? both : interval_hull(a, b);
}

static inline interval interval_negated(interval a)
{
    return (interval){0 - a.high, 0 - a.low};
}

static inline interval interval_abs(interval a)
{
    return a.low >= 0 ? a : a.high <= 0 ? interval_negated(a) : (interval){0, MAX(-a.low, a.high)};
}

static inline interval interval_sum(interval a, interval b)
{
    return interval_rounded(a.low + b.low, a.high + b.high);
}

/* Zero times infinity is NaN, and near it lie only products that the other ends bound. */
static inline double product_of_ends(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline interval interval_product(interval a, interval b)
{
    double p = product_of_ends(a.low, b.low), q = product_of_ends(a.low, b.high);
    double s = product_of_ends(a.high, b.low), t = product_of_ends(a.high, b.high);
    return interval_rounded(MIN(MIN(p, q), MIN(s, t)), MAX(MAX(p, q), MAX(s, t)));
}

static inline interval interval_square(interval a)
{
    a = interval_abs(a);
    return interval_rounded(a.low * a.low, a.high * a.high);
}

/* A zero may have either sign. */
static inline interval interval_inverse(interval a)
{
    return interval_holds(a, 0) ? all_reals : interval_rounded(1 / a.high, 1 / a.low);
}

/* For a function that rises or falls on all of a. */
static inline interval interval_monotone(double (*function)(double), interval a)
{
    double first = function(a.low), last = function(a.high);
    return interval_rounded(MIN(first, last), MAX(first, last));
}

/* For sin or cos, whose crests are at 2 pi (crest + n). */
static inline interval interval_wave(double (*function)(double), double crest, interval a)
{
    interval turns =
        interval_sum(interval_rounded(a.low / (2 * M_PI), a.high / (2 * M_PI)), (interval){-crest, -crest});
    if (!(interval_width(turns) < 1))
        return (interval){-1, 1};
    interval ends = interval_monotone(function, a);
    return (interval){floor(turns.high - 0.5) >= turns.low - 0.5 ? -1 : MAX(ends.low, -1),
                      floor(turns.high) >= turns.low ? 1 : MIN(ends.high, 1)};
}

static inline interval interval_cos(interval a)
{
    return interval_wave(cos, 0, a);
}

static inline interval interval_sin(interval a)
{
    return interval_wave(sin, 0.25, a);
}

#endif
