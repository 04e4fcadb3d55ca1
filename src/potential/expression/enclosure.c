#include "potential/expression/enclosure.h"

#include "potential/expression/program.h"

enclosure enclosure_rectangle(interval re, interval im)
{
    if (interval_is_zero(im))
        return enclosure_real(re);
    interval x = interval_abs(re), y = interval_abs(im);
    return (enclosure){re, im, interval_rounded(hypot(x.low, y.low), hypot(x.high, y.high))};
}

enclosure enclosure_point(double complex value)
{
    double re = creal(value), im = cimag(value);
    return isnan(re) || isnan(im) ? enclosure_rectangle(all_reals, all_reals)
                                  : enclosure_rectangle((interval){re, re}, (interval){im, im});
}

/* The rectangle and the ring each cut the other down. */
static enclosure within(interval re, interval im, interval modulus)
{
    interval across = {-modulus.high, modulus.high};
    enclosure both = enclosure_rectangle(interval_common(re, across), interval_common(im, across));
    both.modulus = interval_common(both.modulus, modulus);
    return both;
}

enclosure enclosure_polar(interval modulus, interval angle)
{
    if (interval_is_zero(angle))
        return enclosure_real(modulus);
    return within(interval_product(modulus, interval_cos(angle)),
                  interval_product(modulus, interval_sin(angle)),
                  interval_rounded(modulus.low, modulus.high));
}

enclosure enclosure_hull(enclosure a, enclosure b)
{
    return (enclosure){interval_hull(a.re, b.re), interval_hull(a.im, b.im),
                       interval_hull(a.modulus, b.modulus)};
}

enclosure enclosure_negated(enclosure a)
{
    return (enclosure){interval_negated(a.re), interval_negated(a.im), a.modulus};
}

enclosure enclosure_conjugate(enclosure a)
{
    return (enclosure){a.re, interval_negated(a.im), a.modulus};
}

enclosure enclosure_times_i(enclosure a)
{
    return (enclosure){interval_negated(a.im), a.re, a.modulus};
}

enclosure enclosure_sum(enclosure a, enclosure b)
{
    if (enclosure_is_real(a) && enclosure_is_real(b))
        return enclosure_real(interval_sum(a.re, b.re));
    interval apart = interval_abs(interval_sum(a.modulus, interval_negated(b.modulus)));
    return within(interval_sum(a.re, b.re), interval_sum(a.im, b.im),
                  (interval){apart.low, interval_sum(a.modulus, b.modulus).high});
}

enclosure enclosure_product(enclosure a, enclosure b)
{
    if (enclosure_is_real(a) && enclosure_is_real(b))
        return enclosure_real(interval_product(a.re, b.re));
    return within(interval_sum(interval_product(a.re, b.re), interval_negated(interval_product(a.im, b.im))),
                  interval_sum(interval_product(a.re, b.im), interval_product(a.im, b.re)),
                  interval_product(a.modulus, b.modulus));
}

enclosure enclosure_square(enclosure a)
{
    if (enclosure_is_real(a))
        return enclosure_real(interval_square(a.re));
    interval mixed = interval_product(a.re, a.im);
    return within(interval_sum(interval_square(a.re), interval_negated(interval_square(a.im))),
                  interval_sum(mixed, mixed), interval_square(a.modulus));
}

/* 1/a = conj(a) / |a| / |a| */
enclosure enclosure_inverse(enclosure a)
{
    if (enclosure_is_real(a))
        return enclosure_real(interval_inverse(a.re));
    if (a.modulus.low == 0)
        return enclosure_rectangle(all_reals, all_reals);
    interval modulus = interval_inverse(a.modulus);
    return within(interval_product(interval_product(a.re, modulus), modulus),
                  interval_product(interval_product(interval_negated(a.im), modulus), modulus), modulus);
}

/* By the same products as a value takes. */
static enclosure whole_power(enclosure base, unsigned exponent)
{
    if (enclosure_is_real(base)) {
        interval x = exponent % 2 ? base.re : interval_abs(base.re);
        return enclosure_real(
            interval_widened(pow(x.low, exponent), pow(x.high, exponent), exponent * interval_rounding));
    }
    enclosure result = exponent & 1 ? base : enclosure_point(1);
    while ((exponent >>= 1) != 0) {
        base = enclosure_square(base);
        if (exponent & 1)
            result = enclosure_product(result, base);
    }
    return result;
}

enclosure enclosure_power(enclosure base, enclosure exponent)
{
    double p = exponent.re.low;
    bool whole = enclosure_is_real(exponent) && exponent.re.high == p && fabs(p) < INT32_MAX && p == (int)p;
    if (whole && (fabs(p) <= LARGEST_MULTIPLIED_POWER || enclosure_is_real(base)))
        return p < 0 ? enclosure_inverse(whole_power(base, (unsigned)-p)) : whole_power(base, (unsigned)p);
    if (base.modulus.low == 0 && p < 0) /* the pole has the sign of the zero */
        return enclosure_rectangle(all_reals, all_reals);
    enclosure power = enclosure_exp(enclosure_product(exponent, enclosure_log(base)));
    /* A varying exponent may be whole somewhere, and the products then have their own rounding. */
    interval slack = interval_widened(1, 1, LARGEST_MULTIPLIED_POWER * interval_rounding);
    return enclosure_product(power, enclosure_real(slack));
}

/* Away from the cut, the angles are extreme at the corners. */
interval enclosure_arg(enclosure a)
{
    if (enclosure_is_real(a) && a.re.low >= 0)
        return (interval){0, 0};
    if (a.re.low < 0 && a.im.low < 0 && a.im.high >= 0)
        return interval_rounded(-M_PI, M_PI);
    interval angles = {INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        double angle =
            atan2((corner & 1 ? a.im.high : a.im.low) + 0.0, (corner & 2 ? a.re.high : a.re.low) + 0.0);
        angles = interval_hull(angles, (interval){angle, angle});
    }
    return interval_rounded(angles.low, angles.high);
}

enclosure enclosure_exp(enclosure a)
{
    return enclosure_polar(interval_monotone(exp, a.re), a.im);
}

enclosure enclosure_log(enclosure a)
{
    return enclosure_rectangle(interval_monotone(log, a.modulus), enclosure_arg(a));
}

double enclosure_distance(enclosure a, double complex point)
{
    return enclosure_sum(a, enclosure_point(-point)).modulus.low;
}
