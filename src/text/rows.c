#include "text/rows.h"

#include <stdlib.h>

#include "base/error.h"
#include "text/dialect.h"
#include "text/labels.h"
#include "text/marks.h"

/* A dialect, and what the rows so far have had in common. */
typedef struct table {
    dialect shape;
    size_t rows;
    size_t width; /* of the first row, with a complex number counting twice */
    bool columns_differ, widths_differ;
    decimal_marks marks;
} table;

static dbar_code read_row(table *t, span content, text_row *row)
{
    row_cells cells;
    dialect_split(content, t->shape.delimiter, &cells);
    /* A column of complex numbers does not show which delimiter a later pair will have. */
    if (t->shape.columns == 1 && t->shape.delimiter == ' ' && span_has(content, ','))
        dialect_split(content, dialect_delimiter(content, 0), &cells);
    size_t count = cells.count < t->shape.columns && cells.padded_count >= t->shape.columns ? t->shape.columns
                                                                                            : cells.count;
    if (count > CELLS_MAX || t->shape.columns > CELLS_MAX)
        return FAIL(DBAR_ERROR_INPUT, "the table has more than %d columns; write one point a line",
                    CELLS_MAX);
    size_t width = 0;
    row->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i < t->shape.margin && cells.at[i].length > 0)
            return FAIL(
                DBAR_ERROR_INPUT,
                "column %zu is empty in the first row; fill it, or put # before that row if it is a header",
                i + 1);
        column_role role = count == t->shape.columns ? t->shape.roles[i] : COLUMN_OTHER;
        if (role == COLUMN_ANGLE)
            return FAIL(DBAR_ERROR_INPUT,
                        "the header calls column %zu an angle; give Cartesian coordinates and real and "
                        "imaginary parts",
                        i + 1);
        row->is_extra[row->count] = role == COLUMN_EXTRA;
        role = role == COLUMN_EXTRA ? COLUMN_OTHER : role;
        bool is_index = role == COLUMN_INDEX && count > 1;
        if (is_index && span_has(cells.at[i], '.'))
            return FAIL(DBAR_ERROR_INPUT,
                        "the header marks column %zu as row numbers, which it does not hold; name it", i + 1);
        if (i < t->shape.margin || is_index)
            continue;
        dbar_code code = marks_read_cell(&t->marks, cells.at[i], t->shape.delimiter, &row->cells[row->count]);
        if (code != DBAR_OK && t->shape.has_remarks && count == t->shape.columns && role == COLUMN_OTHER)
            row->cells[row->count] = (number){.part = {NAN, 0}};
        else
            TRY(code);
        width += 1 + row->cells[row->count].is_complex;
        row->roles[row->count++] = role == COLUMN_INDEX ? COLUMN_OTHER : role;
    }
    if (count == 1 && row->count == 1 && t->marks.mark == ',' && !row->cells[0].is_complex &&
        span_has(content, ','))
        return FAIL(DBAR_ERROR_INPUT, "this may be one number with a decimal comma, or two numbers; write "
                                      "1.5 for one, and a bare 1,5 for two");
    if (t->rows++ == 0)
        t->width = width;
    t->columns_differ |= count != t->shape.columns;
    t->widths_differ |= width != t->width;
    if (t->columns_differ && t->widths_differ)
        return FAIL(DBAR_ERROR_INPUT,
                    "it has %zu column%s, unlike the rows above; complete the rows, and use semicolons "
                    "between numbers that have decimal commas",
                    count, count == 1 ? "" : "s");
    return t->rows <= ROWS_MAX ? DBAR_OK
                               : FAIL(DBAR_ERROR_INPUT, "the limit is %d rows; use fewer", ROWS_MAX);
}

static dbar_code read_table(table *t, row_fn accept, void *data)
{
    span rest = span_after(t->shape.whole, (size_t)(t->shape.first_row - t->shape.whole.text)), line;
    while (rest.length > 0) {
        TRY(dialect_take_line(&t->shape, &rest, &line));
        span content = line_content(line);
        if (line_is_spacer(content))
            continue;
        text_row row;
        dbar_code code = read_row(t, content, &row);
        if (code == DBAR_OK)
            code = accept(data, &row);
        if (code != DBAR_OK)
            return line_blame(t->shape.whole, line, code);
    }
    return marks_check(&t->marks, t->shape.whole);
}

dbar_code rows_read(span text, row_fn accept, void *data)
{
    table t = {0};
    TRY(dialect_find(text, &t.shape));
    TRY(labels_find(&t.shape));
    return read_table(&t, accept, data);
}

const number *row_cell(const text_row *row, column_role role)
{
    const number *found = NULL;
    for (size_t i = 0; i < row->count; i++) {
        if (row->roles[i] == role && found != NULL)
            return NULL;
        if (row->roles[i] == role)
            found = &row->cells[i];
    }
    return found;
}

void *rows_grow(void *items, size_t count, size_t item_size)
{
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? realloc(items, (count == 0 ? 1 : 2 * count) * item_size) : items;
}
