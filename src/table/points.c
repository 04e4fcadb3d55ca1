#include "table/points.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"
#include "base/options.h"

static const double farthest = 1e100;

static dbar_code check_plane(uint64_t rows, uint64_t columns, double extent)
{
    if (rows > POINTS_MAX_SIDE || columns > POINTS_MAX_SIDE)
        return FAIL(DBAR_ERROR_INPUT,
                    "a grid of %" PRIu64 " x %" PRIu64 " points is too large; the limit is %" PRIu64
                    " a side",
                    rows, columns, POINTS_MAX_SIDE);
    if (!(extent > 0 && extent < farthest))
        return FAIL(DBAR_ERROR_INPUT, "the grid's extent is %g; it must be positive and below %g", extent,
                    farthest);
    return DBAR_OK;
}

dbar_code points_grid(uint64_t side, double extent, point_set *points)
{
    if (side < 2)
        return FAIL(DBAR_ERROR_INPUT, "a grid includes both ends, so it needs at least 2 points a side");
    TRY(check_plane(side, side, extent));
    *points = (point_set){POINTS_GRID, side, side, extent, .count = side * side};
    return DBAR_OK;
}

dbar_code points_polar(uint64_t radii, uint64_t angles, double extent, point_set *points)
{
    if (radii < 2 || angles < 1)
        return FAIL(DBAR_ERROR_INPUT,
                    "a polar grid includes both ends, so it needs at least 2 radii and 1 angle");
    TRY(check_plane(radii, angles, extent));
    *points = (point_set){POINTS_POLAR, radii, angles, extent, .count = radii * angles};
    return DBAR_OK;
}

static dbar_code check_point(double complex point)
{
    if (fabs(creal(point)) < farthest && fabs(cimag(point)) < farthest)
        return DBAR_OK;
    return FAIL(DBAR_ERROR_INPUT, "the point %g%+gi is not finite, or is beyond the limit of %g",
                creal(point), cimag(point), farthest);
}

dbar_code points_line(double complex from, double complex to, uint64_t count, point_set *points)
{
    if (count < (from == to ? 1 : 2) || count > POINTS_MAX_COUNT)
        return FAIL(DBAR_ERROR_INPUT, "a line includes both ends, so it needs from 2 to %" PRIu64 " points",
                    POINTS_MAX_COUNT);
    TRY(check_point(from));
    TRY(check_point(to));
    *points = (point_set){POINTS_LINE, count, 1, .from = from, .to = to, .count = count};
    return DBAR_OK;
}

dbar_code points_list(const double complex *list, uint64_t count, point_set *points)
{
    for (uint64_t i = 0; i < count; i++)
        TRY(check_point(list[i]));
    *points = (point_set){POINTS_LIST, count, 1, .list = list, .count = count};
    return DBAR_OK;
}

dbar_code points_read(const dbar_points *given, dbar_points *checked, point_set *points)
{
    *checked = (dbar_points)DBAR_POINTS_INIT;
    TRY(options_overlay(given, checked, sizeof *checked));
    if (checked->shards > MAX_SHARDS || checked->shard >= MAX(1, checked->shards))
        return FAIL(DBAR_ERROR_INPUT, "the shard must be below the number of shards, and that at most %d",
                    MAX_SHARDS);
    if (checked->kind == DBAR_POINTS_GRID)
        TRY(points_grid(checked->rows, checked->extent, points));
    else if (checked->kind == DBAR_POINTS_POLAR)
        TRY(points_polar(checked->rows, checked->columns, checked->extent, points));
    else if (checked->kind == DBAR_POINTS_LINE)
        TRY(points_line(checked->from, checked->to, checked->rows, points));
    else if (checked->kind == DBAR_POINTS_LIST && checked->list && checked->rows > 0)
        TRY(points_list(checked->list, checked->rows, points));
    else
        return FAIL(DBAR_ERROR_INPUT, "the points are of no dbar_points_kind, or their list is empty");
    points_keep_shard(points, checked->shard, MAX(1, checked->shards));
    return DBAR_OK;
}

const char *points_kind_name(points_kind kind)
{
    return (const char *[]){"list", "line", "grid", "polar"}[kind];
}

/* From -1 to 1, and exactly antisymmetric. */
static double centred(uint64_t index, uint64_t count)
{
    return count > 1 ? (2 * (double)index - (double)(count - 1)) / (double)(count - 1) : 0;
}

double points_row_coordinate(const point_set *points, uint64_t row)
{
    return points->extent * (points->kind == POINTS_GRID ? centred(row, points->rows)
                                                         : (double)row / (double)(points->rows - 1));
}

double points_column_coordinate(const point_set *points, uint64_t column)
{
    return points->kind == POINTS_GRID ? points->extent * centred(column, points->columns)
                                       : 2 * M_PI * (double)column / (double)points->columns;
}

static double complex place_of(const point_set *points, uint64_t index)
{
    index += points->first;
    if (points->kind == POINTS_LIST)
        return points->list[index];
    if (points->kind == POINTS_LINE) {
        uint64_t last = points->rows - 1, back = last - index;
        double complex span = points->to - points->from;
        return index == 0     ? points->from
               : index < back ? points->from + span * (double)index / (double)last
                              : points->to - span * (double)back / (double)last;
    }
    uint64_t row = index / points->columns, column = index % points->columns;
    if (points->kind == POINTS_GRID)
        return CMPLX(points_column_coordinate(points, column), points_row_coordinate(points, row));
    return points_row_coordinate(points, row) * unit_root((int64_t)column, (int64_t)points->columns);
}

double complex points_at(const point_set *points, uint64_t index)
{
    return place_of(points, index) - points->origin;
}

void points_fill(const point_set *points, uint64_t first, size_t count, double complex *into)
{
    for (size_t at = 0; at < count;) {
        uint64_t column = (points->first + first + at) % points->columns;
        size_t run = points->kind == POINTS_GRID ? MIN(count - at, points->columns - column) : 1;
        into[at] = points_at(points, first + at);
        double last = (double)(points->columns - 1), twice = 2 * (double)column - last, y = cimag(into[at]);
        for (int i = 1; i < (int)run; i++)
            into[at + i] = CMPLX(points->extent * ((twice + 2 * i) / last) - creal(points->origin), y);
        at += run;
    }
}

static double distance_to_segment(double complex from, double complex to)
{
    double complex span = to - from;
    return cabs(from + fmax(0, fmin(1, -creal(from * conj(span)) / (abs_squared(span) + DBL_MIN))) * span);
}

double points_smallest(const point_set *points)
{
    double smallest = INFINITY;
    if (points->kind == POINTS_LIST || points->count <= 4096) {
        for (uint64_t i = 0; i < points->count; i++)
            smallest = fmin(smallest, abs_squared(points_at(points, i)));
        return sqrt(smallest);
    }
    double complex from = points_at(points, 0), to = points_at(points, points->count - 1);
    if (points->kind == POINTS_LINE)
        return fmax(0, distance_to_segment(from, to) - 4 * DBL_EPSILON * (cabs(from) + cabs(to)));
    if (points->kind == POINTS_GRID)
        return fmax(0, fmax(cimag(from), -cimag(to)));
    return fmax(0, cabs(from + points->origin) - cabs(points->origin));
}

double points_largest(const point_set *points, double limit)
{
    double largest = 0;
    if (points->kind == POINTS_LIST || points->count <= 4096) {
        for (uint64_t i = 0; i < points->count; i++) {
            double power = abs_squared(points_at(points, i));
            largest = power > largest && power < limit * limit ? power : largest;
        }
        return sqrt(largest);
    }
    if (points->kind == POINTS_LINE) {
        if (points_smallest(points) >= limit)
            return 0;
        largest = fmax(cabs(points_at(points, 0)), cabs(points_at(points, points->count - 1)));
    } else if (points->kind == POINTS_GRID) {
        double rows =
            fmax(fabs(cimag(points_at(points, 0))), fabs(cimag(points_at(points, points->count - 1))));
        largest = hypot(points->extent + fabs(creal(points->origin)), rows);
    } else {
        largest = cabs(points_at(points, points->count - 1) + points->origin) + cabs(points->origin);
    }
    return fmin(largest, limit * (1 - 1e-15));
}

uint64_t points_twin(const point_set *points, uint64_t index, bool radial, bool real, bool *conjugate)
{
    uint64_t whole = index + points->first, twin = whole, width = points->columns;
    uint64_t row = whole / width, column = whole % width, opposite = points->rows * width - 1 - whole;
    if (points->kind == POINTS_GRID && radial) {
        row = MIN(row, width - 1 - row);
        column = MIN(column, width - 1 - column);
        twin = MIN(row, column) * width + MAX(row, column);
    } else if (points->kind == POINTS_POLAR) {
        twin = radial ? row * width : real && width % 2 == 0 ? row * width + column % (width / 2) : whole;
    } else if ((real || radial) && (points->kind == POINTS_GRID ||
                                    (points->kind == POINTS_LINE && points->from == -points->to))) {
        twin = MIN(whole, opposite);
    }
    twin = twin < points->first || points->origin != 0 ? whole : twin;
    *conjugate = twin != whole && !radial;
    return twin - points->first;
}

uint64_t points_stride(uint64_t count, uint64_t most)
{
    return MAX(1, (count + most - 1) / most);
}

uint64_t points_sample(uint64_t count, uint64_t stride, uint64_t block)
{
    return block * stride + (stride > 1 ? hash_word(7, block) % MIN(stride, count - block * stride) : 0);
}

void points_describe(const point_set *points, char *text, size_t size)
{
    if (points->kind == POINTS_LIST)
        snprintf(text, size, "a list of %" PRIu64 " (digest %016" PRIx64 ")", points->rows,
                 hash_bytes(0, points->list, points->rows * sizeof *points->list));
    else if (points->kind == POINTS_LINE)
        snprintf(text, size, "a line of %" PRIu64 " from %.17g%+.17gi to %.17g%+.17gi", points->rows,
                 creal(points->from), cimag(points->from), creal(points->to), cimag(points->to));
    else
        snprintf(text, size, "a %sgrid of %" PRIu64 " x %" PRIu64 " out to %.17g",
                 points->kind == POINTS_POLAR ? "polar " : "", points->rows, points->columns, points->extent);
}
