/* Interval arithmetic on complex numbers, as in potential/interval.h. Cuts are those of the C library, and a
 * point on a cut counts to the side of +0. */
#ifndef DBAR_POTENTIAL_EXPRESSION_ENCLOSURE_H
#define DBAR_POTENTIAL_EXPRESSION_ENCLOSURE_H

#include "potential/interval.h"

/* The part of a rectangle that lies in a ring about 0. The ring keeps moduli sharp where phases turn. */
typedef struct enclosure {
    interval re, im, modulus;
} enclosure;

static inline bool enclosure_is_real(enclosure a)
{
    return interval_is_zero(a.im);
}

static inline double enclosure_width(enclosure a)
{
    return interval_width(a.re) + interval_width(a.im);
}

static inline enclosure enclosure_real(interval re)
{
    return (enclosure){re, {0, 0}, interval_abs(re)};
}

enclosure enclosure_rectangle(interval re, interval im);
enclosure enclosure_point(double complex value);
enclosure enclosure_polar(interval modulus, interval angle);
enclosure enclosure_hull(enclosure a, enclosure b);

enclosure enclosure_negated(enclosure a);
enclosure enclosure_conjugate(enclosure a);
enclosure enclosure_times_i(enclosure a);
enclosure enclosure_sum(enclosure a, enclosure b);
enclosure enclosure_product(enclosure a, enclosure b);
enclosure enclosure_square(enclosure a);
enclosure enclosure_inverse(enclosure a);
enclosure enclosure_power(enclosure base, enclosure exponent);

interval enclosure_arg(enclosure a);
enclosure enclosure_exp(enclosure a);
enclosure enclosure_log(enclosure a);

/* A lower bound on the distance from a point. */
double enclosure_distance(enclosure a, double complex point);

#endif
