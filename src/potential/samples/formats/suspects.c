#include "potential/samples/formats/suspects.h"

#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/coordinates.h"

/* More matrices than this are a series of frames, and would take long to read. */
enum { MAX_UNNAMED_MATRICES = 16 };

typedef enum doubt {
    DOUBT_NONE,
    DOUBT_SLIGHT, /* a vector on one side of the origin, as of times; two of them are enough */
    DOUBT_STRONG
} doubt;

static bool is_monotonic(const axis *line)
{
    for (size_t i = 1; i < line->count; i++)
        if (!((line->values[i] - line->values[i - 1]) * (line->values[1] - line->values[0]) > 0))
            return false;
    return line->count > 2;
}

/* An extent overrules coordinates in other units, but not those that it narrowly misses: of an FFT grid,
 * of cell centres, of Chebyshev points, or descending. */
static bool is_narrowly_missed(const axis *line, double extent)
{
    double first = line->values[0], last = line->values[line->count - 1];
    double miss = fmax(fabs(fmin(first, last) + extent), fabs(fmax(first, last) - extent));
    return miss <= (axis_is_even(line) ? 1.5 * fabs(axis_step(line->values, line->count)) : 1e-6 * extent);
}

static doubt judge_line(const axis *line, const matrix *data, const samples_request *request)
{
    if (line->values == NULL || !is_monotonic(line))
        return DOUBT_NONE;
    bool fits = line->count == data->rows || line->count == data->columns;
    samples_request closed = *request; /* for one entry more, which ends the period */
    closed.periodic = false;
    if (fits ? coordinates_are_implied(line, request, 1e-6)
             : request->periodic && coordinates_are_implied(line, &closed, 1e-6))
        return DOUBT_NONE;
    if (request->extent != 0)
        return fits && is_narrowly_missed(line, request->extent) ? DOUBT_STRONG : DOUBT_NONE;
    return line->values[0] * line->values[line->count - 1] < 0 ? DOUBT_STRONG : DOUBT_SLIGHT;
}

/* A vector, x and y side by side, or a matrix from meshgrid. The real part of z = x + iy gives it away. */
static dbar_code judge_array(matrix *m, const matrix *data, const samples_request *request, doubt *found)
{
    for (size_t i = 0; m->rows > 2 && m->columns > 2 && i < m->rows * m->columns; i++)
        m->values[i] = creal(m->values[i]);
    for (int index = 0; index < 2; index++) {
        axis line = {0};
        TRY(MIN(m->rows, m->columns) > 2 ? coordinates_along(m, data, index, &line)
            : index == 0                 ? axis_take(m, 0, m->rows, m->columns, &line)
                                         : axis_take(m, 0, m->columns, 1, &line));
        doubt own = judge_line(&line, data, request);
        *found = MAX(*found, own);
        free(line.values);
    }
    return DBAR_OK;
}

static bool names_width(span leaf)
{
    return span_is_any(leaf, (const char *const[]){"l", "lx", "extent", "xmax", "x_max", "xlim", "dx", NULL});
}

/* A number such as L or dx is taken for the half width or the step, whichever agrees. */
static doubt judge_width(const matrix *m, const matrix *data, const samples_request *request)
{
    double size = cabs(m->values[0]), half = request->radius;
    const double meanings[] = {half, half + request_coordinate(request, 1, data->rows),
                               half + request_coordinate(request, 1, data->columns)};
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (fabs(size - meanings[i]) <= 1e-6 * size)
            return DOUBT_NONE;
    return DOUBT_STRONG;
}

static bool has_fitting_shape(const archive_entry *entry, const matrix *data)
{
    size_t length = MAX(entry->shape.rows, entry->shape.columns);
    if (entry_size(entry) > 2 * length)
        return entry_size(entry) == data->rows * data->columns;
    return entry_size(entry) > 0 && (length - data->rows <= 1 || length - data->columns <= 1);
}

static dbar_code judge_entry(const archive *contents, const archive_entry *entry, const matrix *data,
                             const samples_request *request, doubt *found)
{
    span leaf = name_leaf(entry->name);
    bool is_width =
        request->extent == 0 && names_width(leaf) && entry_size(entry) > 0 && entry_size(entry) <= 4;
    bool is_wave_number = !request->smooth_beyond && leaf.length <= 3 && span_take(&leaf, "k");
    if (!is_width && (is_wave_number || !has_fitting_shape(entry, data)))
        return DBAR_OK;
    matrix m = {0};
    dbar_code code = archive_load(contents, entry, &m);
    if (code == DBAR_OK && is_width)
        *found = judge_width(&m, data, request);
    else if (code == DBAR_OK)
        code = judge_array(&m, data, request, found);
    free(m.values);
    if (*found == DOUBT_SLIGHT && coordinate_name_loosely(entry->name, request->smooth_beyond) != 0)
        *found = DOUBT_STRONG;
    return code == DBAR_ERROR_INPUT ? DBAR_OK : code;
}

static dbar_code ask(const archive_entry *array, const archive_entry *suspect, const samples_request *request)
{
    if (request->extent != 0)
        return FAIL(
            DBAR_ERROR_INPUT,
            "'%s' looks like a coordinate, and is not quite the grid that `extent=%.9g` gives; name the "
            "coordinates instead, as FILE:%s,X,Y%s",
            quote_name(suspect->name).text, request->extent, quote_name(array->name).text,
            request->periodic ? "" : ", or give `periodic` for an FFT grid");
    return FAIL(
        DBAR_ERROR_INPUT,
        "'%s' may say where the samples lie, but no x and y surely form their Cartesian grid; name the "
        "coordinates, as FILE:%s,X,Y, or give `extent=L` if the array spans [-L, L] in both, or "
        "`axes=polar` for the polar nodes",
        quote_name(suspect->name).text, quote_name(array->name).text);
}

dbar_code suspects_check(const archive *contents, const archive_entry *array, const archive_entry *named,
                         const samples_request *request, const labelled_array *bare)
{
    if (named != NULL && request->extent == 0)
        return ask(array, named, request);
    size_t matrices = 0, slight = 0;
    for (const archive_entry *entry = contents->entries; entry < contents->entries + contents->count;
         entry++) {
        if (entry == array || (entry_is_matrix(entry) && matrices++ >= MAX_UNNAMED_MATRICES &&
                               coordinate_name_loosely(entry->name, request->smooth_beyond) == 0))
            continue;
        doubt found = DOUBT_NONE;
        TRY(judge_entry(contents, entry, &bare->data, request, &found));
        slight += found == DOUBT_SLIGHT;
        if (found == DOUBT_STRONG || slight > 1)
            return ask(array, entry, request);
    }
    return DBAR_OK;
}
