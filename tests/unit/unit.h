/* What the unit tests share. */
#ifndef DBAR_TESTS_UNIT_H
#define DBAR_TESTS_UNIT_H

/* cmocka needs these first. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/numeric.h"
#include "potential/rings.h"

/* Unlike cmocka's comparisons, this is in double precision and fails on NaN. */
#define assert_at_most(value, bound)                                                                         \
    do {                                                                                                     \
        double found_value = (value), upper_bound = (bound);                                                 \
        if (!(found_value <= upper_bound))                                                                   \
            fail_msg("%s = %.3g exceeds %.3g", #value, found_value, upper_bound);                            \
    } while (0)

/* Unlike fmax, this keeps a NaN. */
static inline double worse(double error, double other)
{
    return isnan(error) || error > other ? error : other;
}

static inline dbar_potential *potential_of(const char *expression)
{
    dbar_potential *potential = NULL;
    if (dbar_potential_from_expression(expression, NULL, &potential) != DBAR_OK)
        fail_msg("%s", dbar_last_error());
    return potential;
}

#endif
