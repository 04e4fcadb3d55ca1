#include "text/labels.h"

#include <stdio.h>

#include "base/error.h"

static span from_first_row(const dialect *table)
{
    return span_after(table->whole, (size_t)(table->first_row - table->whole.text));
}

/* Splits the next line that has cells, and returns it; or an empty span at the end. */
static span take_row(const dialect *table, span *rest, row_cells *cells)
{
    cells->count = 0;
    while (rest->length > 0) {
        span line = line_take(rest), content = line_content(line);
        if (!line_is_spacer(content)) {
            dialect_split(content, table->delimiter, cells);
            cells->count = MIN(cells->count, CELLS_MAX);
            return line;
        }
    }
    return *rest;
}

static bool spells(span cell, size_t value)
{
    char text[24];
    snprintf(text, sizeof text, "%zu", value);
    return span_is_any(cell, (const char *const[]){text, NULL});
}

static bool is_whole(span cell)
{
    size_t at = cell.length > 0 && cell.text[0] == '-';
    while (at < cell.length && ascii_is_digit(cell.text[at]))
        at++;
    return at == cell.length && at > 0;
}

static bool is_quoted(const dialect *table, span cell)
{
    return cell.text > table->whole.text && cell.text[-1] == '"';
}

/* pandas prints no float as a whole number. One real column under a 0 cannot be told from a list that
 * was typed, unless 0.0 is in it too. */
static bool is_as_pandas_prints(const dialect *table, span rest)
{
    row_cells cells;
    bool is_telling = table->columns > 1;
    while (take_row(table, &rest, &cells).length > 0) {
        for (size_t i = 0; i < cells.count; i++) {
            if (is_whole(cells.at[i]))
                return false;
            is_telling |=
                span_has(cells.at[i], '(') || span_is_any(cells.at[i], (const char *const[]){"0.0", NULL});
        }
    }
    return is_telling;
}

/* A frame without names has the header 0,1,2, with an empty cell before it if the rows are numbered. */
static dbar_code skip_column_numbers(dialect *table)
{
    span rest = from_first_row(table);
    row_cells header, below;
    span line = take_row(table, &rest, &header), after = rest;
    size_t empty = header.count > 0 && header.at[0].length == 0, numbers = header.count - empty;
    for (size_t i = empty; i < header.count; i++)
        if (!spells(header.at[i], i - empty))
            return DBAR_OK;
    if (numbers == 0 || take_row(table, &after, &below).length == 0)
        return DBAR_OK;
    if ((empty || ascii_is_blank(line.text[0])) && below.count == numbers + 1 && is_whole(below.at[0])) {
        dialect found = {.whole = table->whole,
                         .first_row = rest.text,
                         .header = line,
                         .delimiter = table->delimiter,
                         .columns = below.count,
                         .roles = {COLUMN_INDEX}};
        *table = found;
    } else if (empty || line_content(table->header).length > 0 || table->roles[0] != COLUMN_OTHER ||
               !is_as_pandas_prints(table, rest)) {
        return DBAR_OK;
    } else if (numbers > 2) {
        table->first_row = rest.text;
    } else {
        return line_blame(table->whole, line,
                          FAIL(DBAR_ERROR_INPUT,
                               "this may be a point, or the header that pandas writes; remove "
                               "it if it is a header, and else write its 0 as 0.0"));
    }
    return DBAR_OK;
}

/* R's write.table names each row, in quotes unless told otherwise, and its header leaves that column out. */
static dbar_code mark_row_names(dialect *table)
{
    if (table->columns < 2 || table->columns > CELLS_MAX || table->margin > 0 ||
        table->roles[0] != COLUMN_OTHER)
        return DBAR_OK;
    span rest = from_first_row(table);
    row_cells cells;
    bool quoted_names = true, counted = true;
    size_t rows = 0;
    while ((quoted_names || counted) && take_row(table, &rest, &cells).length > 0) {
        if (cells.count < 2)
            return DBAR_OK;
        quoted_names &= is_whole(cells.at[0]) && cells.at[0].text[0] != '-' &&
                        is_quoted(table, cells.at[0]) && !is_quoted(table, cells.at[1]);
        counted &= spells(cells.at[0], ++rows);
    }
    span header = line_content(table->header);
    cells_split(header, table->delimiter, &cells);
    bool is_short = header.length > 0 && cells.count + 1 == table->columns;
    if (quoted_names || (counted && is_short && table->columns > 2 && rows > 1)) {
        if (is_short)
            header_roles(header, cells.count, table->roles + 1);
        table->roles[0] = COLUMN_INDEX;
    } else if (counted && is_short && table->delimiter == ' ' &&
               span_is_any(cells.at[0], (const char *const[]){"x", "v1", "k", "z", NULL})) {
        return line_blame(table->whole, table->header,
                          FAIL(DBAR_ERROR_INPUT,
                               "it names one column of two, so the first may be R's row names; "
                               "save with row.names=FALSE, or name the columns re and im"));
    }
    return DBAR_OK;
}

dbar_code labels_find(dialect *table)
{
    TRY(skip_column_numbers(table));
    return mark_row_names(table);
}
