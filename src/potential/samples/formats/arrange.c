/* From an array and what the file and the user say about it, to samples at known points. */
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
        return FAIL(DBAR_ERROR_INPUT, "its coordinates give the axis order %s, not %s; leave out --axes",
                    names[array->order], names[wanted]);
    if (array->order == DBAR_AXES_UNSTATED)
        array->order = wanted;
    if (array->order == DBAR_AXES_UNSTATED && !order_cannot_matter(array))
        return FAIL(
            DBAR_ERROR_INPUT,
            "nothing says which index of the %zu x %zu array is x; give --axes yx for q[iy, ix] (meshgrid), "
            "--axes xy for q[ix, iy] (ndgrid, indexing='ij'), or --axes polar for the points of 'dbar nodes'",
            array->data.rows, array->data.columns);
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
            "the array has no coordinates; give --extent L, with L > 0, if it spans [-L, L] in x and y");
    *line = (axis){count, malloc(count * sizeof *line->values), 0};
    if (line->values == NULL)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++)
        line->values[i] = extent * ((double)(2 * i) / (double)(count - 1) - 1);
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
    if (extent != 0 && fmax(fabs(low + extent), fabs(high - extent)) > 1e-6 * extent)
        return FAIL(DBAR_ERROR_INPUT,
                    "its own %c coordinates run from %.9g to %.9g, unlike --extent %.9g; leave out --extent",
                    name, low, high, extent);
    return DBAR_OK;
}

static dbar_code arrange(labelled_array *array, const samples_request *request, samples *out)
{
    matrix *m = &array->data;
    TRY(settle_order(array, request->axes));
    samples_layout layout = array->order == DBAR_AXES_POLAR ? SAMPLES_NODES : SAMPLES_CARTESIAN;
    double moved = 0;
    if (layout == SAMPLES_CARTESIAN) {
        if (m->rows < 2 || m->columns < 2)
            return FAIL(DBAR_ERROR_INPUT, "a %zu x %zu array is no grid; save a 2-D array of samples",
                        m->rows, m->columns);
        if (array->order == DBAR_AXES_XY)
            TRY(transpose(array));
        TRY(settle_axis(&array->x, 'x', m, request, &moved));
        TRY(settle_axis(&array->y, 'y', m, request, &moved));
    }
    *out = (samples){layout, m->rows, m->columns, array->x.values, array->y.values, m->values, m->precision};
    *array = (labelled_array){0};
    samples_count_displacement(out, request, moved);
    return DBAR_OK;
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
