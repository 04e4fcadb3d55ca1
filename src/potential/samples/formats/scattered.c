#include "potential/samples/formats/scattered.h"

#include <stdlib.h>

#include "base/error.h"

/* One line is missing on a side, but with rounded coordinates it may fall just short of the rim. */
enum { OUTER_LINES = 2 };

static double coordinate(const located_value *point, char name)
{
    return name == 'x' ? creal(point->z) : cimag(point->z);
}

/* The distinct values of a coordinate, with room for more on both sides. */
static dbar_code find_axis(const scattered *list, char name, axis *out, double *moved)
{
    double *values = malloc((list->count + 2 * (size_t)OUTER_LINES) * sizeof *values), widest = 0;
    if (values == NULL)
        return FAIL_MEMORY();
    *out = (axis){1, values, list->rounding};
    for (size_t i = 0; i < list->count; i++)
        values[i] = coordinate(&list->points[i], name);
    qsort(values, list->count, sizeof *values, ascending);
    for (size_t i = 1; i < list->count; i++)
        widest = fmax(widest, values[i] - values[i - 1]);
    /* One grid line may have been printed in slightly different ways. */
    double same = fmin(widest / 8, fmax(2.5 * list->rounding, 1e-6 * (values[list->count - 1] - values[0])));
    for (size_t i = 1; i < list->count; i++) {
        if (values[i] - values[out->count - 1] > same)
            values[out->count++] = values[i];
        *moved = fmax(*moved, values[i] - values[out->count - 1]);
    }
    return axis_straighten(out, name, moved);
}

/* A file of only the points inside the disk lacks the grid lines that touch the rim or pass outside it. */
static void restore_outer_lines(axis *line, double radius)
{
    double step = axis_step(line->values, line->count);
    if (line->values[line->count - 1] < radius) {
        line->values[line->count] = line->values[line->count - 1] + step;
        line->count++;
    }
    if (line->values[0] > -radius) {
        for (size_t i = line->count++; i > 0; i--)
            line->values[i] = line->values[i - 1];
        line->values[0] -= step;
    }
}

static size_t nearest_line(const axis *line, double value)
{
    double index = round((value - line->values[0]) / axis_step(line->values, line->count));
    return (size_t)fmin(fmax(index, 0), (double)(line->count - 1));
}

static dbar_code allocate_missing(size_t rows, size_t columns, matrix *out)
{
    TRY(matrix_allocate(rows, columns, out));
    for (size_t i = 0; i < rows * columns; i++)
        out->values[i] = NAN;
    return DBAR_OK;
}

static dbar_code find_grid(const scattered *list, double radius, labelled_array *out, double *moved)
{
    TRY(find_axis(list, 'x', &out->x, moved));
    TRY(find_axis(list, 'y', &out->y, moved));
    if (out->x.count * out->y.count > 4 * list->count)
        return FAIL(DBAR_ERROR_INPUT,
                    "its %zu points fill too little of a %zu x %zu grid; give every point inside the disk",
                    list->count, out->x.count, out->y.count);
    bool incomplete = list->count < out->x.count * out->y.count;
    for (int i = 0; incomplete && radius > 0 && i < OUTER_LINES; i++) {
        restore_outer_lines(&out->x, radius);
        restore_outer_lines(&out->y, radius);
    }
    return DBAR_OK;
}

static dbar_code fill_grid(const scattered *list, labelled_array *out)
{
    TRY(allocate_missing(out->y.count, out->x.count, &out->data));
    out->data.precision = list->precision;
    for (const located_value *point = list->points; point < list->points + list->count; point++) {
        double complex *slot = out->data.values + nearest_line(&out->y, cimag(point->z)) * out->x.count +
                               nearest_line(&out->x, creal(point->z));
        if (is_finite_complex(*slot) && *slot != point->value)
            return FAIL(DBAR_ERROR_INPUT, "the point x = %.9g, y = %.9g has two different values; keep one",
                        creal(point->z), cimag(point->z));
        *slot = point->value;
    }
    return DBAR_OK;
}

static size_t nearest_node(const samples *set, const samples_request *disk, double complex z)
{
    size_t nr = set->rows / (disk->break_count + 1), ring = ring_containing(disk, cabs(z));
    annulus bounds = ring_bounds(disk, ring);
    double fraction = fmin(fmax((cabs(z) - bounds.inner) / (bounds.outer - bounds.inner), 0), 1);
    size_t row = (size_t)fmin(asin(sqrt(fraction)) * 2 / M_PI * (double)nr, (double)(nr - 1));
    size_t column = (size_t)lround((carg(z) / (2 * M_PI) + 1) * (double)set->columns) % set->columns;
    return (ring * nr + row) * set->columns + column;
}

/* Whether each point is a node of its own in a set of this shape. Rounded coordinates may not tell the
 * innermost nodes apart, so the order of samples_polar_nodes is tried before the nearest node. */
static bool fill_nodes(const scattered *list, const samples_request *disk, bool in_order, samples *set,
                       double *moved)
{
    double allowed = fmin(fmax(2.5 * list->rounding, 1e-6 * disk->radius), 1e-3 * disk->radius);
    *moved = 0;
    for (int pass = 0; pass < 2; pass++) { /* the first is cheap to give up, and writes nothing */
        for (size_t i = 0; pass == 1 && i < list->count; i++)
            set->values[i] = NAN;
        for (size_t i = 0; i < list->count; i++) {
            double complex z = list->points[i].z;
            size_t at = in_order ? i : nearest_node(set, disk, z);
            *moved = fmax(*moved, cabs(z - samples_point(set, disk, at / set->columns, at % set->columns)));
            if (*moved > allowed || (pass == 1 && is_finite_complex(set->values[at])))
                return false;
            if (pass == 1)
                set->values[at] = list->points[i].value;
        }
    }
    return true;
}

/* Leaves out->values NULL if the points are no set of nodes. */
static dbar_code find_nodes(const scattered *list, const samples_request *disk, samples *out, double *moved)
{
    size_t rings = disk->break_count + 1, a_ring = list->count / rings;
    if (!(disk->radius > 0) || list->count % rings != 0)
        return DBAR_OK;
    *out = (samples){.layout = SAMPLES_NODES, .precision = list->precision};
    out->values = malloc(list->count * sizeof *out->values);
    if (out->values == NULL)
        return FAIL_MEMORY();
    for (out->columns = 1; out->columns <= a_ring; out->columns++) {
        out->rows = list->count / out->columns;
        if (a_ring % out->columns == 0 &&
            (fill_nodes(list, disk, true, out, moved) || fill_nodes(list, disk, false, out, moved)))
            return DBAR_OK;
    }
    samples_free(out);
    return DBAR_OK;
}

static dbar_code arrange_grid(const scattered *list, const samples_request *request, samples *out,
                              double *moved)
{
    static const char nodes_remedy[] = "the polar nodes, with the same `radius` and `breaks`";
    if (request->axes == DBAR_AXES_POLAR)
        return FAIL(DBAR_ERROR_INPUT, "`axes=polar` needs all %s; check those, or leave out `axes`",
                    nodes_remedy);
    labelled_array grid = {.order = DBAR_AXES_YX, .origin = "by the coordinates in each row"};
    dbar_code code = find_grid(list, request->radius, &grid, moved);
    if (code == DBAR_ERROR_INPUT)
        error_set("%s, or use all %s", dbar_last_error(), nodes_remedy);
    if (code == DBAR_OK)
        code = fill_grid(list, &grid);
    /* Each point carries its coordinates, so the options for bare arrays have nothing to say. */
    samples_request disk = {.radius = request->radius, .smooth_beyond = request->smooth_beyond};
    if (code == DBAR_OK)
        code = array_arrange(&grid, &disk, out);
    labelled_array_free(&grid);
    return code;
}

dbar_code scattered_arrange(const scattered *list, const samples_request *request, samples *out)
{
    double moved = 0;
    TRY(find_nodes(list, request, out, &moved));
    if (out->values != NULL) {
        samples_describe_nodes(out, "");
    } else {
        moved = 0;
        TRY(arrange_grid(list, request, out, &moved));
    }
    samples_count_displacement(out, request, moved);
    return DBAR_OK;
}
