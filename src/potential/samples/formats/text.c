/* Tells the forms of text apart, and reads a matrix, whose first row and column may be labels. */
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/digits.h"
#include "potential/samples/formats/readers.h"
#include "text/grid.h"

/* Labels stand out from the lines beside them by this many times the next two second differences. */
static const double LABEL_CONTRAST = 4;

enum { TOP, LEFT };

typedef struct sheet {
    matrix cells;
    column_digits inner[2], borders[2][2]; /* each for the real and the imaginary parts */
    bool is_label[2];
} sheet;

static void note_cell(void *data, size_t row, size_t column, const number *cell)
{
    sheet *s = data;
    s->cells.values[row * s->cells.columns + column] = CMPLX(cell->part[0], cell->part[1]);
    if (row > 0 || column > 0)
        digits_note_parts(row == 0 ? s->borders[TOP] : column == 0 ? s->borders[LEFT] : s->inner, cell);
}

/* Whether a border does not continue the lines beside it, as samples of a smooth q would. */
static bool stands_out(const matrix *m, int side)
{
    size_t along = side == TOP ? 1 : m->columns, inward = side == TOP ? m->columns : 1;
    double jump = 0, bend = 0, size = 0;
    for (size_t i = 1; MIN(m->rows, m->columns) > 4 && i < (side == TOP ? m->columns : m->rows); i++) {
        const double complex *v = m->values + i * along;
        double inner = cabs(v[inward] - 2 * v[2 * inward] + v[3 * inward]) +
                       cabs(v[2 * inward] - 2 * v[3 * inward] + v[4 * inward]);
        if (isfinite(inner)) {
            jump += cabs(v[0] - 2 * v[inward] + v[2 * inward]);
            bend += inner;
            size += cabs(v[0]);
        }
    }
    return jump >= LABEL_CONTRAST * bend + 1e-3 * size;
}

/* 0, 1, 2 or 1, 2, 3, whether or not the corner is one of them. */
static bool is_count(const axis *line)
{
    for (size_t i = 0; i < line->count; i++)
        if (line->values[i] != line->values[0] + (double)i)
            return false;
    return line->values[0] == 0 || line->values[0] == 1 || line->values[0] == 2;
}

/* Leaves the labels in out->x and out->y if they are coordinates. */
static dbar_code find_labels(sheet *s, bool lacks_corner, labelled_array *out)
{
    matrix *m = &s->cells;
    axis *lines[2] = {&out->x, &out->y};
    TRY(axis_take(m, 1, m->columns - 1, 1, lines[TOP]));
    TRY(axis_take(m, m->columns, m->rows - 1, m->columns, lines[LEFT]));
    if (lacks_corner && !(axis_is_even(lines[TOP]) && axis_is_even(lines[LEFT]) &&
                          (stands_out(m, TOP) || stands_out(m, LEFT))))
        return FAIL(DBAR_ERROR_INPUT,
                    "the matrix's first cell is no number, yet its first row and column are not labels in "
                    "equal steps; correct them, or write a number or NaN in that cell");
    size_t coordinates = 0;
    for (int side = TOP; side <= LEFT; side++) {
        axis *line = lines[side];
        s->is_label[side] = lacks_corner || (axis_is_even(line) && stands_out(m, side));
        coordinates += s->is_label[side] && !is_count(line);
        line->rounding = digits_rounding(s->borders[side],
                                         fmax(fabs(line->values[0]), fabs(line->values[line->count - 1])));
    }
    if (coordinates == 1)
        return FAIL(DBAR_ERROR_INPUT,
                    "the matrix's first row or column looks like coordinates, but not both; give "
                    "both, with an empty cell in the corner, or neither");
    out->by_index = coordinates == 2;
    if (out->by_index)
        strcpy(out->origin, "by the coordinates in the first row and column");
    else
        labelled_array_drop_axes(out);
    if (!out->by_index && (s->is_label[TOP] || s->is_label[LEFT]))
        strcpy(out->name, "without the numbers of its rows or columns: ");
    return DBAR_OK;
}

static dbar_code read_sheet(const text_grid *grid, sheet *s, const samples_request *request,
                            labelled_array *out)
{
    if (grid->rows > grid->whole.length / grid->columns)
        return FAIL(DBAR_ERROR_INPUT, "the rows of the matrix differ in length; give each a line of its own");
    TRY(matrix_allocate(grid->rows, grid->columns, &s->cells));
    TRY(grid_read(grid, note_cell, s));
    TRY(find_labels(s, grid->lacks_corner, out));
    size_t top = s->is_label[TOP], left = s->is_label[LEFT];
    matrix *m = &out->data;
    TRY(matrix_allocate(grid->rows - top, grid->columns - left, m));
    for (size_t row = 0; row < m->rows; row++)
        memcpy(m->values + row * m->columns, s->cells.values + (row + top) * grid->columns + left,
               m->columns * sizeof *m->values);
    digits_set_precision(s->inner, request->break_count, m);
    return DBAR_OK;
}

dbar_code text_read(span text, const char *name, const samples_request *request, samples *out)
{
    bool is_octave = is_octave_text(text);
    if (name[0] != '\0' && !is_octave)
        return archive_refuse_name(name);
    /* Rows of points come first, even as the one matrix of a file from Octave. */
    dbar_code code = name[0] == '\0' ? csv_read(text, request, out) : DBAR_ERROR_INPUT;
    text_grid grid;
    if (code != DBAR_ERROR_INPUT || !(is_octave || grid_find(text, &grid)))
        return code;
    samples_free(out);
    labelled_array array = {0};
    sheet s = {0};
    code = is_octave ? octave_read(text, name, request, &array) : read_sheet(&grid, &s, request, &array);
    free(s.cells.values);
    if (code == DBAR_OK)
        code = array_arrange(&array, request, out);
    labelled_array_free(&array);
    return code;
}
