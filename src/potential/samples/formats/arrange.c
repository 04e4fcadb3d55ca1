/* From an array and what the file and the user say about it, to samples at known points. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "potential/samples/formats/array.h"

static bool order_cannot_matter(const labelled_array *array)
{
    const matrix *m = &array->data;
    if (m->rows != m->columns)
        return false;
    /* Coordinates that are tied to the indices change places with them. */
    for (size_t i = 0; array->by_index && i < m->rows; i++)
        if (array->x.values[i] != array->y.values[i])
            return false;
    for (size_t row = 0; row < m->rows; row++) {
        for (size_t column = 0; column < row; column++) {
            double complex a = m->values[row * m->rows + column], b = m->values[column * m->rows + row];
            if (a != b && (is_finite_complex(a) || is_finite_complex(b)))
                return false;
        }
    }
    return true;
}

static dbar_code settle_order(labelled_array *array, dbar_axes wanted)
{
    static const char *const names[] = {"", "yx", "xy", "polar"};
    if ((unsigned)wanted > DBAR_AXES_POLAR)
        return FAIL(DBAR_ERROR_INPUT, "%d is not an axis order; use a dbar_axes", (int)wanted);
    if (array->order != DBAR_AXES_UNSTATED && wanted != DBAR_AXES_UNSTATED && array->order != wanted)
        return FAIL(DBAR_ERROR_INPUT, "its coordinates give the axis order %s, not %s; leave out `axes`",
                    names[array->order], names[wanted]);
    if (array->order == DBAR_AXES_UNSTATED)
        array->order = wanted;
    if (array->order == DBAR_AXES_UNSTATED && !order_cannot_matter(array))
        return FAIL(
            DBAR_ERROR_INPUT,
            "nothing says which index of the %zu x %zu array is x; give `axes=yx` for q[iy, ix] (%s), "
            "`axes=xy` for q[ix, iy] (%s), or `axes=polar` for the polar nodes",
            array->data.rows, array->data.columns,
            array->reversed ? "ndgrid, since Octave reverses the indices in HDF5" : "meshgrid",
            array->reversed ? "meshgrid" : "ndgrid, indexing='ij'");
    return DBAR_OK;
}

static dbar_code transpose(labelled_array *array)
{
    TRY(matrix_transpose(&array->data));
    if (array->by_index) {
        axis first = array->y;
        array->y = array->x;
        array->x = first;
    }
    return DBAR_OK;
}

/* Reverses each of a number of runs of count items. */
static void reverse(void *items, size_t runs, size_t count, size_t item_size)
{
    for (unsigned char *run = items; runs-- > 0; run += count * item_size) {
        for (size_t i = 0; i < count / 2; i++) {
            unsigned char *low = run + i * item_size, *high = run + (count - 1 - i) * item_size;
            for (size_t at = 0; at < item_size; at++) {
                unsigned char kept = low[at];
                low[at] = high[at];
                high[at] = kept;
            }
        }
    }
}

static dbar_code span_extent(axis *line, size_t count, const samples_request *request)
{
    double extent = request->extent != 0 ? request->extent : request->radius;
    if (!(extent > 0 && isfinite(extent)))
        return FAIL(
            DBAR_ERROR_INPUT,
            "the array has no coordinates; give `extent=L`, with L > 0, if it spans [-L, L] in x and y");
    *line = (axis){count, malloc(count * sizeof *line->values), 0};
    if (line->values == NULL)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++)
        line->values[i] = request_coordinate(request, i, count);
    return DBAR_OK;
}

static dbar_code settle_axis(axis *line, char name, matrix *m, const samples_request *request, double *moved)
{
    size_t count = name == 'x' ? m->columns : m->rows;
    if (line->values == NULL)
        return span_extent(line, count, request);
    TRY(axis_straighten(line, name, moved));
    if (line->values[0] > line->values[count - 1]) {
        reverse(line->values, 1, count, sizeof *line->values);
        reverse(m->values, name == 'x' ? m->rows : 1, count,
                (name == 'x' ? 1 : m->columns) * sizeof *m->values);
    }
    double low = line->values[0], high = line->values[count - 1], extent = request->extent;
    if (extent != 0 &&
        fmax(fabs(low + extent), fabs(high - request_coordinate(request, count - 1, count))) > 1e-6 * extent)
        return FAIL(
            DBAR_ERROR_INPUT,
            "its own %c coordinates run from %.9g to %.9g, unlike `extent=%.9g`%s; leave out `extent`", name,
            low, high, extent, request->periodic ? " with `periodic`" : "");
    return DBAR_OK;
}

/* An FFT grid stops one step short of the rim of its largest disk, where no sample is needed. */
static bool lacks_right_end(const axis *line, const samples_request *request)
{
    double high = line->values[line->count - 1], end = high + axis_step(line->values, line->count);
    return !request->smooth_beyond && high < request->radius * (1 - 1e-6) &&
           fabs(end + line->values[0]) <= 1e-6 * end;
}

static dbar_code append_right_end(axis *line)
{
    double *values = realloc(line->values, (line->count + 1) * sizeof *values);
    if (values == NULL)
        return FAIL_MEMORY();
    line->values = values;
    values[line->count++] = -values[0];
    return DBAR_OK;
}

/* Repeats the first column or row at the right end. A table of R is not periodic, and is left as it is. */
static dbar_code close_period(labelled_array *array, bool in_x, bool in_y)
{
    matrix *m = &array->data, closed;
    if (!in_x && !in_y)
        return DBAR_OK;
    TRY(in_x ? append_right_end(&array->x) : DBAR_OK);
    TRY(in_y ? append_right_end(&array->y) : DBAR_OK);
    TRY(matrix_allocate(array->y.count, array->x.count, &closed));
    for (size_t i = 0; i < closed.rows * closed.columns; i++)
        closed.values[i] =
            m->values[i / closed.columns % m->rows * m->columns + i % closed.columns % m->columns];
    free(m->values);
    m->values = closed.values;
    m->rows = closed.rows;
    m->columns = closed.columns;
    return DBAR_OK;
}

static void describe_grid(const labelled_array *array, bool is_bare, const samples_request *request,
                          samples *out)
{
    const axis *x = &array->x, *y = &array->y;
    const char *origin = array->origin, *doubt = "";
    if (is_bare && origin[0] == '\0')
        origin = request->extent != 0 ? "by the extent, for want of coordinates"
                                      : "by the radius, for want of coordinates or an extent";
    if (is_bare && request->periodic)
        doubt = "; periodic, so without the right ends";
    else if (is_bare && !array->is_confirmed && (x->count % 2 == 0 || y->count % 2 == 0))
        doubt = "; both ends included (for an FFT grid, which lacks the right end, give `periodic`)";
    int length = snprintf(out->description, sizeof out->description,
                          "%s%zu x %zu samples at x from %.9g to %.9g and y from %.9g to %.9g, %s%s",
                          array->name, x->count, y->count, x->values[0], x->values[x->count - 1],
                          y->values[0], y->values[y->count - 1], origin, doubt);
    if ((size_t)length >= sizeof out->description)
        memcpy(out->description + sizeof out->description - sizeof "...", "...", sizeof "...");
}

static dbar_code settle_grid(labelled_array *array, const samples_request *request, samples *out,
                             double *moved)
{
    matrix *m = &array->data;
    if (m->rows < 2 || m->columns < 2)
        return FAIL(DBAR_ERROR_INPUT, "a %zu x %zu array is no grid; save a 2-D array of samples", m->rows,
                    m->columns);
    if (array->order == DBAR_AXES_XY)
        TRY(transpose(array));
    bool is_bare = array->x.values == NULL,
         is_periodic = is_bare && request->periodic && !request->smooth_beyond;
    TRY(settle_axis(&array->x, 'x', m, request, moved));
    TRY(settle_axis(&array->y, 'y', m, request, moved));
    describe_grid(array, is_bare, request, out);
    return close_period(array, is_periodic || lacks_right_end(&array->x, request),
                        is_periodic || lacks_right_end(&array->y, request));
}

/* Fill values become NaN, and absolute rounding becomes a share of the mean, where samples are used.
 * Elsewhere the values stay as they were saved, since they enter the digest. */
static void count_storage(const matrix *stored, const samples_request *request, samples *set)
{
    samples_request disk = *request;
    disk.radius = disk.radius > 0 ? disk.radius : samples_reach(set);
    double step = samples_step(set), sizes = 0, count = 0;
    for (size_t i = 0; i < set->rows * set->columns; i++) {
        bool is_used =
            set->layout == SAMPLES_NODES ||
            is_interior(&disk, modulus(samples_point(set, &disk, i / set->columns, i % set->columns)), step);
        for (size_t fill = 0; (is_used || disk.smooth_beyond) && fill < stored->fill_count; fill++)
            if (creal(set->values[i]) == stored->fills[fill])
                set->values[i] = NAN;
        if (is_used && is_finite_complex(set->values[i])) {
            sizes += modulus(set->values[i]);
            count++;
        }
    }
    if (sizes > 0)
        set->precision = fmin(fmax(set->precision, stored->rounding * count / sizes), 1);
}

static dbar_code arrange(labelled_array *array, const samples_request *request, samples *out)
{
    matrix *m = &array->data;
    TRY(settle_order(array, request->axes));
    double moved = 0;
    *out = (samples){.layout = array->order == DBAR_AXES_POLAR ? SAMPLES_NODES : SAMPLES_CARTESIAN};
    if (out->layout == SAMPLES_CARTESIAN)
        TRY(settle_grid(array, request, out, &moved));
    else if (request->periodic)
        return FAIL(DBAR_ERROR_INPUT, "`periodic` is for Cartesian grids; leave it out with `axes=polar`");
    out->rows = m->rows;
    out->columns = m->columns;
    out->x = array->x.values;
    out->y = array->y.values;
    out->values = m->values;
    out->precision = m->precision;
    if (out->layout == SAMPLES_NODES)
        samples_describe_nodes(out, array->name);
    if (m->fill_count > 0 || m->rounding > 0)
        count_storage(m, request, out);
    *array = (labelled_array){0};
    samples_count_displacement(out, request, moved);
    return DBAR_OK;
}

void samples_describe_nodes(samples *set, const char *name)
{
    snprintf(set->description, sizeof set->description,
             "%ssamples on the polar nodes, %zu radii by %zu angles", name, set->rows, set->columns);
}

dbar_code array_arrange(labelled_array *array, const samples_request *request, samples *out)
{
    dbar_code code = arrange(array, request, out);
    labelled_array_free(array);
    return code;
}

dbar_code samples_from_array(const double complex *values, size_t rows, size_t columns, double precision,
                             const samples_request *request, samples *out)
{
    *out = (samples){0};
    if (values == NULL || !(precision >= 0 && precision < 1))
        return FAIL(DBAR_ERROR_INPUT, "give an array of samples, and a precision from 0 up to 1");
    labelled_array array = {0};
    TRY(matrix_allocate(rows, columns, &array.data));
    memcpy(array.data.values, values, rows * columns * sizeof *values);
    array.data.precision = precision;
    return array_arrange(&array, request, out);
}
