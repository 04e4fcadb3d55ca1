/* The points of a table, in k or in z. Grids and lines are formulas, so their size costs no memory. */
#ifndef DBAR_TABLE_POINTS_H
#define DBAR_TABLE_POINTS_H

#include <complex.h>
#include <stdbool.h>

#include "dbar.h"

#define POINTS_MAX_SIDE ((uint64_t)1 << 18)
#define POINTS_MAX_COUNT ((uint64_t)1 << 36)

enum { MAX_SHARDS = 100000 };

typedef enum points_kind { POINTS_LIST, POINTS_LINE, POINTS_GRID, POINTS_POLAR } points_kind;

typedef struct point_set {
    points_kind kind;
    uint64_t rows, columns; /* lists and lines have one column */
    double extent;          /* grid: [-extent, extent]^2; polar: radii from 0 to extent */
    double complex from, to;
    const double complex *list;
    uint64_t first, count; /* the part that is wanted, row-major; indices below count from first */
    double complex origin; /* is subtracted from every point */
    uint64_t moved;        /* first, less what points_keep_shard made it; it may wrap round */
} point_set;

/* Each checks its arguments against the limits. A list is not copied. */
dbar_code points_grid(uint64_t side, double extent, point_set *points);
dbar_code points_polar(uint64_t radii, uint64_t angles, double extent, point_set *points);
dbar_code points_line(double complex from, double complex to, uint64_t count, point_set *points);
dbar_code points_list(const double complex *list, uint64_t count, point_set *points);

/* The same from a caller's description, which may be from another release; *checked is its copy. */
dbar_code points_read(const dbar_points *given, dbar_points *checked, point_set *points);

/* Keeps part index of count nearly equal, consecutive parts. */
void points_keep_shard(point_set *points, uint64_t index, uint64_t count);

/* Moves the ends of that part so that all parts take about as long to solve point by point, for a disk of
 * this radius. */
void points_balance_shard(point_set *points, uint64_t index, uint64_t count, double radius);

const char *points_kind_name(points_kind kind);

/* Im k of a grid's row or the radius of a polar row; Re k or the angle of a column. */
double points_row_coordinate(const point_set *points, uint64_t row);
double points_column_coordinate(const point_set *points, uint64_t column);

double complex points_at(const point_set *points, uint64_t index);

/* The same for count points from first on. */
void points_fill(const point_set *points, uint64_t first, size_t count, double complex *into);

/* A bound from below on the modulus. */
double points_smallest(const point_set *points);

/* The largest modulus below limit, or a bound on it; 0 if there is none. */
double points_largest(const point_set *points, double limit);

/* The point whose value serves for this one: R depends on |k| alone if q is radial, and R(-k) = conj R(k)
 * if q is real. A twin is its own twin. */
uint64_t points_twin(const point_set *points, uint64_t index, bool radial, bool real, bool *conjugate);

/* At most `most` indices stand for all: one from each block of the returned stride. */
uint64_t points_stride(uint64_t count, uint64_t most);
uint64_t points_sample(uint64_t count, uint64_t stride, uint64_t block);

/* One line that tells this set from any other, the shard aside. */
void points_describe(const point_set *points, char *text, size_t size);

#endif
