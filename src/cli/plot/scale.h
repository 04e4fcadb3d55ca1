/* How values become positions and colours. */
#ifndef DBAR_CLI_PLOT_SCALE_H
#define DBAR_CLI_PLOT_SCALE_H

#include "base/numeric.h"
#include "cli/plot/figure.h"

/* What is shown of a value. */
typedef enum aspect {
    ASPECT_MODULUS,
    ASPECT_PHASE,
    ASPECT_REAL,
    ASPECT_IMAGINARY,
    ASPECT_ROOT,    /* of the modulus; the tics give the modulus itself */
    ASPECT_DECADES, /* log10 of the modulus */
    ASPECT_STATUS,
    ASPECT_METHOD
} aspect;

typedef struct range {
    double low, high;
} range;

#define RANGE_EMPTY ((range){INFINITY, -INFINITY})

/* Passes over what is not finite. */
static inline void range_include(range *span, double value)
{
    if (isfinite(value))
        *span = (range){MIN(span->low, value), MAX(span->high, value)};
}

/* Which of count equal parts of the range holds the value; the nearest, if none does. */
static inline int range_part(range span, int count, double value)
{
    double place = (value - span.low) / (span.high - span.low) * count;
    return place >= count ? count - 1 : place > 0 ? (int)place : 0;
}

/* The range itself, unless it is empty or too narrow for an axis. */
range range_widened(range span);

/* NaN if the value is not finite or is no known code. Zero has -infinity decades. */
double aspect_of(aspect part, double complex value);

bool aspect_is_code(aspect part);

/* Sets the range and the tics of the axis "x", "y" or "cb" for data in span, and returns the range. */
range scale_set_axis(figure *sheet, const char *axis, aspect part, range span);

void scale_set_palette(figure *sheet, aspect part);

#endif
