#include "text/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "text/text_file.h"

enum { MAX_LINE_BYTES = 1 << 16, MAX_TITLE_LINES = 1000 };

typedef struct table {
    span whole;
    const char *first_row; /* where its line begins */
    char delimiter;
    size_t margin;  /* empty columns on the left */
    size_t columns; /* with the margin */
    column_role roles[FIELDS_MAX];
    /* What the rows so far have had in common. */
    size_t rows, width;
    bool columns_differ, widths_differ;
    char mark;
    bool comma_is_decimal;
    span doubtful; /* the first number whose comma may group thousands */
} table;

static bool is_spacer(span content)
{
    for (size_t at = 0; at < content.length; at++)
        if (strchr(",;|\t \"", content.text[at]) == NULL)
            return false;
    return true;
}

/* MATLAB ends rows with a semicolon, whatever separates their numbers. */
static void split_row(span content, char delimiter, fields *cells)
{
    if (delimiter != ';' && content.length > 0 && content.text[content.length - 1] == ';')
        content.length--;
    fields_split(content, delimiter, cells);
}

static bool is_row(span content, char delimiter)
{
    fields cells;
    split_row(content, delimiter, &cells);
    bool has_digit = false;
    for (size_t at = 0; at < content.length; at++)
        has_digit |= ascii_is_digit(content.text[at]);
    for (size_t i = 0; i < cells.count && i < FIELDS_MAX; i++) {
        number value;
        char mark;
        if (!field_number(cells.at[i], &value, &mark))
            return false;
    }
    return has_digit || cells.count == 1;
}

/* The delimiter that makes a row of numbers of this line, or 0. One that is absent is not tried, so
 * "1,2" is two numbers. */
static char row_delimiter(span content, char declared)
{
    if (declared != 0)
        return is_row(content, declared) ? declared : 0;
    for (const char *delimiter = ";|,"; *delimiter != '\0'; delimiter++) {
        fields cells;
        fields_split(content, *delimiter, &cells);
        if (cells.padded_count > 1 && is_row(content, *delimiter))
            return *delimiter;
    }
    return is_row(content, ' ') ? ' ' : 0;
}

static dbar_code blame_line(const table *t, span line, dbar_code code)
{
    size_t line_number = 1;
    for (const char *at = t->whole.text; at < line.text; at++)
        line_number += *at == '\n';
    error_set("line %zu ('%s'): %s", line_number, span_quote(line).text, dbar_last_error());
    return code;
}

static dbar_code take_short_line(const table *t, span *rest, span *line)
{
    *line = line_take(rest);
    if (line->length <= MAX_LINE_BYTES)
        return DBAR_OK;
    return blame_line(
        t, *line,
        FAIL(DBAR_ERROR_INPUT, "it is longer than %d bytes; write one point a line", MAX_LINE_BYTES));
}

static dbar_code find_first_row(table *t)
{
    char declared = 0;
    span rest = t->whole, line, last_title = {NULL, 0};
    for (int titles = 0; rest.length > 0 && titles < MAX_TITLE_LINES;) {
        TRY(take_short_line(t, &rest, &line));
        span content = line_content(line), setting = line;
        span_take(&setting, "\"");
        if (span_take(&setting, "sep=") && (setting.length == 0 || strchr(",;|", setting.text[0]) != NULL)) {
            declared = (char)(setting.length == 0 ? ' ' : setting.text[0]);
        } else if (!is_spacer(content)) {
            t->delimiter = row_delimiter(content, declared);
            t->first_row = line.text;
            if (t->delimiter != 0)
                return DBAR_OK;
            last_title = line;
            titles++;
        }
    }
    dbar_code code = FAIL(DBAR_ERROR_INPUT, "no row of numbers was found; write rows such as 1.5,-2 with "
                                            "nothing but numbers in them");
    return last_title.text == NULL ? code : blame_line(t, last_title, code);
}

/* Rows may end in empty cells, so the first that does not, or else the longest, shows the columns. */
static void count_columns(table *t)
{
    span rest = span_after(t->whole, (size_t)(t->first_row - t->whole.text));
    fields cells;
    split_row(line_content(line_take(&rest)), t->delimiter, &cells);
    t->columns = cells.count;
    while (t->margin + 2 < cells.count && t->margin < FIELDS_MAX && cells.at[t->margin].length == 0)
        t->margin++;
    while (cells.padded_count > cells.count && rest.length > 0) {
        span content = line_content(line_take(&rest));
        if (!is_spacer(content))
            split_row(content, t->delimiter, &cells);
        if (cells.count > t->columns)
            t->columns = cells.count;
    }
}

static dbar_code read_titles(table *t)
{
    span rest = {t->whole.text, (size_t)(t->first_row - t->whole.text)};
    while (rest.length > 0) {
        span line = line_take(&rest), content = line_content(line);
        if (header_resembles_data(content, t->delimiter, t->columns - t->margin))
            return blame_line(t, line,
                              FAIL(DBAR_ERROR_INPUT, "this is not a row of numbers like those below it; "
                                                     "correct it, or put # before it if it is a title"));
        header_roles(line, t->columns, t->roles);
    }
    return DBAR_OK;
}

/* 1,234 may be a thousand and more; 0,234 and 1,23 cannot. */
static bool may_group_thousands(span field, const number *value)
{
    return !value->is_complex && value->digits[0].last_place == -3 && fabs(value->part[0]) >= 1 &&
           fabs(value->part[0]) < 1000 && !span_has(field, 'e') && !span_has(field, 'E');
}

static dbar_code read_cell(table *t, span field, number *value)
{
    char mark;
    if (!field_number(field, value, &mark))
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' is not a number; write 1234.5, 1e-3 or 1+2i, with the same separator in every row, "
                    "and put # before a remark",
                    span_quote(field).text);
    if (mark != 0 && t->mark != 0 && mark != t->mark)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' has a '%c' where earlier numbers have a decimal '%c'; use one decimal mark, one "
                    "separator between columns and none between thousands",
                    span_quote(field).text, mark, t->mark);
    if (mark != 0)
        t->mark = mark;
    if (mark == ',' && (t->delimiter == ';' || !may_group_thousands(field, value)))
        t->comma_is_decimal = true;
    else if (mark == ',' && t->doubtful.text == NULL)
        t->doubtful = field;
    return DBAR_OK;
}

static dbar_code read_row(table *t, span content, text_row *row)
{
    fields cells;
    split_row(content, t->delimiter, &cells);
    /* A column of complex numbers does not show which delimiter a later pair will have. */
    if (t->columns == 1 && t->delimiter == ' ' && span_has(content, ','))
        split_row(content, row_delimiter(content, 0), &cells);
    size_t count = cells.count < t->columns && cells.padded_count >= t->columns ? t->columns : cells.count;
    if (count > FIELDS_MAX || t->columns > FIELDS_MAX)
        return FAIL(DBAR_ERROR_INPUT, "the table has more than %d columns; write one point a line",
                    FIELDS_MAX);
    size_t width = 0;
    row->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i < t->margin && cells.at[i].length > 0)
            return FAIL(DBAR_ERROR_INPUT,
                        "column %zu is empty in the first row; fill it, or put # before "
                        "that row if it is a header",
                        i + 1);
        column_role role = count == t->columns ? t->roles[i] : COLUMN_OTHER;
        if (role == COLUMN_ANGLE)
            return FAIL(DBAR_ERROR_INPUT,
                        "the header calls column %zu an angle; give Cartesian coordinates "
                        "and real and imaginary parts",
                        i + 1);
        if (i < t->margin || (role == COLUMN_INDEX && count > 1))
            continue;
        TRY(read_cell(t, cells.at[i], &row->cells[row->count]));
        width += 1 + row->cells[row->count].is_complex;
        row->roles[row->count++] = role;
    }
    if (count == 1 && t->mark == ',' && !row->cells[0].is_complex && span_has(content, ','))
        return FAIL(DBAR_ERROR_INPUT, "this may be one number with a decimal comma, or two numbers; write "
                                      "1.5 for one, and a bare 1,5 for two");
    if (t->rows++ == 0)
        t->width = width;
    t->columns_differ |= count != t->columns;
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
    TRY(find_first_row(t));
    count_columns(t);
    if (t->columns <= FIELDS_MAX)
        TRY(read_titles(t));
    span rest = span_after(t->whole, (size_t)(t->first_row - t->whole.text)), line;
    while (rest.length > 0) {
        TRY(take_short_line(t, &rest, &line));
        span content = line_content(line);
        if (is_spacer(content))
            continue;
        text_row row;
        dbar_code code = read_row(t, content, &row);
        if (code == DBAR_OK)
            code = accept(data, &row);
        if (code != DBAR_OK)
            return blame_line(t, line, code);
    }
    if (t->doubtful.text != NULL && !t->comma_is_decimal)
        return blame_line(t, t->doubtful,
                          FAIL(DBAR_ERROR_INPUT, "the comma may mark decimals or thousands; use a decimal "
                                                 "point, or semicolons between the columns"));
    return DBAR_OK;
}

dbar_code rows_read(FILE *file, row_fn accept, void *data)
{
    char *text = NULL;
    size_t length = 0;
    TRY(text_file_read(file, &text, &length));
    table t = {.whole = {text, length}};
    dbar_code code = read_table(&t, accept, data);
    free(text);
    return code;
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
