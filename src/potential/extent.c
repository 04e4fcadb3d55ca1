#include "potential/extent.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

enum { ANGLES = 256, CIRCLES = 1400 };

static const double largest_value = 1e100, farthest = 1e6, circle_ratio = 1.02;

static dbar_code sample_raw(const source *function, size_t count, const double complex *z, double complex *q)
{
    if (function->sample(function->data, count, z, q) != 0)
        return FAIL(DBAR_STOPPED, "the potential's callback asked to stop");
    return DBAR_OK;
}

static dbar_code refuse(const char *what, double complex z)
{
    return FAIL(DBAR_ERROR_INPUT,
                "the potential is %s at z = %.6g%+.6gi; it must be finite on the whole disk, so change it or "
                "its radius%s",
                what, creal(z), cimag(z),
                strstr(what, "NaN") ? " (comparing complex numbers gives NaN, too)" : "");
}

dbar_code source_sample(const source *function, size_t count, const double complex *z, double complex *q)
{
    TRY(sample_raw(function, count, z, q));
    for (size_t i = 0; i < count; i++)
        if (!(fabs(creal(q[i])) + fabs(cimag(q[i])) < largest_value))
            return refuse(isinf(cabs(q[i]))   ? "infinite"
                          : isnan(cabs(q[i])) ? "not a number (NaN)"
                                              : "absurdly large",
                          z[i]);
    return DBAR_OK;
}

/* Walks towards edge along the direction away from it. A bounded q settles, while a pole or a logarithm
 * gains as much on the last stride as on the one before. */
static dbar_code approach(const source *function, double complex edge, double complex away)
{
    double complex z[] = {edge + 1e-4 * away, edge + 1e-8 * away, edge + 1e-12 * away}, q[3];
    TRY(sample_raw(function, 3, z, q));
    double first = cabs(q[1]) - cabs(q[0]), second = cabs(q[2]) - cabs(q[1]);
    if (isnan(first + second) && !isinf(cabs(q[2])))
        return refuse("not a number (NaN)", edge);
    if (isinf(cabs(q[2])) || (second > 0.7 * first && first > 1e-3 * cabs(q[0])))
        return refuse("infinite", edge);
    return DBAR_OK;
}

dbar_code source_check_edges(const source *function, double radius)
{
    for (int i = 0; i < 16; i++) {
        double complex rim = radius * unit_root(i, 16);
        TRY(approach(function, 0, rim));
        TRY(approach(function, rim, -rim));
    }
    return DBAR_OK;
}

dbar_code source_check_pole(const source *function, double radius, double complex start, double step)
{
    enum { SIDE = 7, POINTS = SIDE * SIDE, HALVINGS = 42 };
    double complex z[POINTS], q[POINTS], best = start;
    double height = 0, midway = 0;
    for (int round = 0; round < HALVINGS; round++) {
        for (int i = 0; i < POINTS; i++) {
            z[i] = best + ldexp(step, -round) * CMPLX(i % SIDE - 3, (i - i % SIDE) / (double)SIDE - 3);
            if (cabs(z[i]) > radius)
                z[i] = best;
        }
        TRY(sample_raw(function, POINTS, z, q));
        for (int i = 0; i < POINTS; i++)
            if (cabs(q[i]) > height) {
                height = cabs(q[i]);
                best = z[i];
            }
        if (round == HALVINGS / 2)
            midway = height;
    }
    return isinf(height) || height > 1.2 * midway ? refuse("infinite", best) : DBAR_OK;
}

/* *share is (1/pi) int |q| over the ring that the circle stands for. */
static dbar_code circle_share(const source *function, double r, double *share)
{
    double complex z[ANGLES], q[ANGLES];
    for (int i = 0; i < ANGLES; i++)
        z[i] = r * unit_root(2 * i + 1, 2 * ANGLES);
    TRY(sample_raw(function, ANGLES, z, q));
    *share = 0;
    for (int i = 0; i < ANGLES; i++)
        *share += cabs(q[i]) * 2 * r * r * (circle_ratio - 1) / ANGLES;
    return DBAR_OK;
}

/* A thin ring may lie between two circles, so the disk takes in the outermost break with q just inside. */
static dbar_code include_breaks(const source *function, double negligible, double *radius)
{
    double found = *radius;
    for (size_t i = 0; i < function->break_count; i++) {
        double r = function->breaks[i], inside, outside;
        if (r * circle_ratio * circle_ratio * 1.1 < found)
            continue;
        TRY(circle_share(function, r * (1 - 1e-12), &inside));
        TRY(circle_share(function, r * (1 + 1e-12), &outside));
        if (inside > negligible && (r > *radius || (outside == 0 && *radius == found)))
            *radius = r;
    }
    return DBAR_OK;
}

dbar_code source_find_radius(const source *function, double tol, double reach, double *radius, double *tail)
{
    double r[CIRCLES], share[CIRCLES], total = 0;
    int count = 0;
    for (; count < CIRCLES; count++) {
        r[count] = fmin(reach, farthest) * pow(circle_ratio, count + 1 - CIRCLES);
        TRY(circle_share(function, r[count], &share[count]));
        if (!isfinite(share[count])) /* as 0 * infinity is, far beyond the decay of exp(-r^2) cosh(r) */
            break;
        total += share[count];
    }
    if (count == 0)
        return refuse("not finite", r[0]);
    double negligible = 0.01 * tol * fmin(1, total);
    *tail = 10 * share[count - 1]; /* what lies past the last circle */
    if (!(*tail <= negligible))
        return FAIL(DBAR_ERROR_INPUT,
                    "the potential has not decayed below the tolerance by r = %.3g, so no radius can be "
                    "chosen for it; give a radius, or a looser tolerance",
                    r[count - 1]);
    while (count > 1 && *tail + share[count - 2] <= negligible)
        *tail += share[--count - 1];
    double decimals = pow(10, fmax(0, 1 - floor(log10(r[count - 1]))));
    *radius = total > 0 ? fmin(reach, ceil(r[count - 1] * decimals) / decimals) : fmin(reach, 1);
    double plain = *radius;
    TRY(include_breaks(function, negligible, radius));
    if (*radius<plain && * tail> 0) /* q does not end at that break */
        *radius = plain;
    return DBAR_OK;
}
