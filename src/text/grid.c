#include "text/grid.h"

#include "base/error.h"
#include "text/dialect.h"
#include "text/marks.h"

enum { MAX_TITLE_LINES = 1000 };

typedef struct row_census {
    size_t margin, cells; /* the empty cells on the left, and those from there to the last that is filled */
    size_t padded;        /* with the empty ones on the right too */
    size_t numbers;
    bool starts_with_word;
} row_census;

/* Removes the next line that has cells from *rest, without the brackets of a list; or returns false. */
static bool take_row(span *rest, span *row)
{
    while (rest->length > 0) {
        *row = line_content(line_take(rest));
        while (span_take(row, "{") || span_take(row, "["))
            continue;
        for (size_t at = row->length; at > 0 && strchr("}];, ", row->text[at - 1]) != NULL; at--)
            if (row->text[at - 1] == '}' || row->text[at - 1] == ']')
                row->length = at - 1;
        /* MATLAB ends rows with a semicolon, whatever separates their numbers. */
        if (row->length > 0 && memchr(row->text, ';', row->length) == row->text + row->length - 1)
            row->length--;
        if (!line_is_spacer(*row))
            return true;
    }
    return false;
}

static row_census take_census(span row, char delimiter, bool count_numbers)
{
    row_census census = {0};
    size_t at = 0;
    for (span cell; cell_take(&row, delimiter, &cell); at++) {
        if (cell.length == 0)
            continue;
        number value;
        char mark;
        bool is_number = count_numbers && cell_number(cell, &value, &mark);
        if (census.cells == 0)
            census = (row_census){.margin = at, .starts_with_word = !is_number};
        census.cells = at + 1 - census.margin;
        census.numbers += is_number;
    }
    census.padded = at - census.margin;
    return census;
}

/* A row with a slip in it is still a row, and must not pass for a title. A delimiter that leaves no slips
 * is preferred, so that "1,5 2,5" has decimal commas. */
static char find_delimiter(span row)
{
    char best = 0;
    double best_share = 0.5;
    for (const char *delimiter = ";|, "; *delimiter != '\0'; delimiter++) {
        row_census census = take_census(row, *delimiter, true);
        double share = (double)(census.numbers + census.starts_with_word) / (double)MAX(census.cells, 1);
        if (census.numbers > 1 && share > best_share) {
            best = *delimiter;
            best_share = share;
        }
    }
    return best;
}

static bool names_coordinates(span title, size_t columns)
{
    column_role roles[CELLS_MAX];
    size_t named = 0;
    if (columns <= CELLS_MAX && header_roles(title, columns, roles))
        for (size_t i = 0; i < columns; i++)
            named += roles[i] == COLUMN_Y || roles[i] == COLUMN_IM;
    return named > 0;
}

bool grid_find(span whole, text_grid *out)
{
    *out = (text_grid){.whole = whole};
    span rest = whole, row, title = {whole.text, 0};
    row_census first = {0};
    /* A line without numbers, or with only a few among words, is a title. */
    for (int titles = 0; first.numbers + 1 < GRID_MIN_COLUMNS; titles++) {
        out->body = rest;
        if (titles == MAX_TITLE_LINES || !take_row(&rest, &row))
            return false;
        out->delimiter = find_delimiter(row);
        first = out->delimiter == 0 ? (row_census){0} : take_census(row, out->delimiter, true);
        if (first.numbers + 1 < GRID_MIN_COLUMNS && first.numbers > 2 && first.numbers == first.cells)
            return false;
        if (first.numbers + 1 < GRID_MIN_COLUMNS)
            title = row;
    }
    row_census second = {0};
    for (out->rows = 1; take_row(&rest, &row); out->rows++)
        if (out->rows == 1)
            second = take_census(row, out->delimiter, false);
    bool is_indented = first.margin == second.margin + 1;
    out->columns = is_indented || first.starts_with_word ? first.cells + is_indented : second.cells;
    out->lacks_corner = first.starts_with_word || first.cells + 1 == out->columns;
    bool is_list = out->columns <= CELLS_MAX && out->rows >= out->columns * out->columns;
    return out->columns >= GRID_MIN_COLUMNS && out->rows > 2 && !is_list &&
           !names_coordinates(title, out->columns);
}

static dbar_code read_row(const text_grid *grid, size_t row, span text, decimal_marks *marks, grid_fn accept,
                          void *data)
{
    row_census census = take_census(text, grid->delimiter, false);
    bool lacks_first = row == 0 && grid->lacks_corner;
    size_t absent = lacks_first && census.cells + 1 == grid->columns;
    /* Only labels show which of the empty cells belong to the matrix. */
    if (grid->lacks_corner && row > 0 && census.cells < grid->columns)
        census.cells = MIN(census.padded, grid->columns);
    if (census.cells + absent != grid->columns)
        return FAIL(DBAR_ERROR_INPUT,
                    "it has %zu cells, in a matrix of %zu columns; give each row a line of its own, write "
                    "NaN in empty cells, and put # before a remark",
                    census.cells, grid->columns);
    span cell;
    for (size_t at = 0; at < census.margin + census.cells && cell_take(&text, grid->delimiter, &cell); at++) {
        if (at < census.margin + (lacks_first && !absent))
            continue;
        number value;
        TRY(marks_read_cell(marks, cell, grid->delimiter, &value));
        accept(data, row, at - census.margin + absent, &value);
    }
    return DBAR_OK;
}

dbar_code grid_read(const text_grid *grid, grid_fn accept, void *data)
{
    decimal_marks marks = {0};
    span rest = grid->body, text;
    for (size_t row = 0; take_row(&rest, &text); row++) {
        dbar_code code = read_row(grid, row, text, &marks, accept, data);
        if (code != DBAR_OK)
            return line_blame(grid->whole, text, code);
    }
    return marks_check(&marks, grid->whole);
}
