/* Where a table's points lie: on a straight line, or over a part of the plane. */
#ifndef DBAR_CLI_PLOT_REGION_H
#define DBAR_CLI_PLOT_REGION_H

#include "cli/plot/scale.h"
#include "cli/table_file.h"

typedef struct region {
    bool is_lattice; /* a Cartesian or polar grid, or a shard of one; the rest is then unset */
    bool is_line;
    range x, y;
    bool steep;              /* the points spread more in y than in x */
    double complex from, to; /* the first and the last in that direction */
} region;

/* Refuses a file without points. */
dbar_code region_find(const table_file *file, region *where);

/* The coordinate along which the points spread most. */
static inline double region_abscissa(const region *where, double complex point)
{
    return where->steep ? cimag(point) : creal(point);
}

/* "Re k" and "Im k", or "x" and "y". */
const char *region_axis_label(const table_file *file, bool vertical);

#endif
