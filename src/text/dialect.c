#include "text/dialect.h"

#include "base/error.h"

enum { MAX_LINE_BYTES = 1 << 16, MAX_TITLE_LINES = 1000 };

bool line_is_spacer(span content)
{
    for (size_t at = 0; at < content.length; at++)
        if (strchr(",;|\t \"`", content.text[at]) == NULL)
            return false;
    return true;
}

/* MATLAB ends rows with a semicolon, whatever separates their numbers. */
void dialect_split(span content, char delimiter, row_cells *cells)
{
    if (delimiter != ';' && content.length > 0 && content.text[content.length - 1] == ';')
        content.length--;
    cells_split(content, delimiter, cells);
}

static bool is_row(span content, char delimiter)
{
    row_cells cells;
    dialect_split(content, delimiter, &cells);
    bool has_digit = false;
    for (size_t at = 0; at < content.length; at++)
        has_digit |= ascii_is_digit(content.text[at]);
    for (size_t i = 0; i < cells.count && i < CELLS_MAX; i++) {
        number value;
        char mark;
        if (!cell_number(cells.at[i], &value, &mark))
            return false;
    }
    return has_digit || cells.count == 1;
}

char dialect_delimiter(span content, char declared)
{
    if (declared != 0)
        return is_row(content, declared) ? declared : 0;
    for (const char *delimiter = ";|,"; *delimiter != '\0'; delimiter++) {
        row_cells cells;
        cells_split(content, *delimiter, &cells);
        if (cells.padded_count > 1 && is_row(content, *delimiter))
            return *delimiter;
    }
    return is_row(content, ' ') ? ' ' : 0;
}

static bool names_both_parts(const column_role *roles, size_t count)
{
    bool has_re = false, has_im = false;
    for (size_t i = 0; i < count; i++) {
        has_re |= roles[i] == COLUMN_RE;
        has_im |= roles[i] == COLUMN_IM;
    }
    return has_re && has_im;
}

/* The delimiter that puts numbers under the header's re and im, whatever is in other columns, or 0. */
static char delimiter_under(span header, span content)
{
    for (const char *delimiter = ";|, "; *delimiter != '\0'; delimiter++) {
        row_cells cells;
        column_role roles[CELLS_MAX];
        dialect_split(content, *delimiter, &cells);
        bool fits = cells.count <= CELLS_MAX && header_roles(header, cells.count, roles) &&
                    names_both_parts(roles, cells.count);
        for (size_t i = 0; fits && i < cells.count; i++)
            fits = roles[i] != COLUMN_RE || (cells.at[i].length > 0 && is_row(cells.at[i], ';'));
        if (fits)
            return *delimiter;
    }
    return 0;
}

dbar_code dialect_take_line(const dialect *table, span *rest, span *line)
{
    *line = line_take(rest);
    if (line->length <= MAX_LINE_BYTES)
        return DBAR_OK;
    return line_blame(
        table->whole, *line,
        FAIL(DBAR_ERROR_INPUT, "it is longer than %d bytes; write one point a line", MAX_LINE_BYTES));
}

static dbar_code find_first_row(dialect *table)
{
    char declared = 0;
    span rest = table->whole, line, last_title = {NULL, 0};
    for (int titles = 0; rest.length > 0 && titles < MAX_TITLE_LINES;) {
        TRY(dialect_take_line(table, &rest, &line));
        span content = line_content(line), setting = line;
        span_take(&setting, "\"");
        if (span_take(&setting, "sep=") && (setting.length == 0 || strchr(",;|", setting.text[0]) != NULL)) {
            declared = (char)(setting.length == 0 ? ' ' : setting.text[0]);
        } else if (!line_is_spacer(content)) {
            table->delimiter = dialect_delimiter(content, declared);
            if (table->delimiter == 0)
                table->delimiter = delimiter_under(table->header, content);
            table->first_row = line.text;
            if (table->delimiter != 0)
                return DBAR_OK;
            last_title = line;
            titles++;
        }
        if (!line_is_spacer(line))
            table->header = line;
    }
    dbar_code code = FAIL(DBAR_ERROR_INPUT, "no row of numbers was found; write rows such as 1234.5,-2, "
                                            "without units or separators between thousands");
    return last_title.text == NULL ? code : line_blame(table->whole, last_title, code);
}

/* Rows may end in empty cells, so the first that does not, or else the longest, shows the columns. */
static void count_columns(dialect *table)
{
    span rest = span_after(table->whole, (size_t)(table->first_row - table->whole.text));
    row_cells cells;
    dialect_split(line_content(line_take(&rest)), table->delimiter, &cells);
    table->columns = cells.count;
    while (table->margin + 2 < cells.count && table->margin < CELLS_MAX &&
           cells.at[table->margin].length == 0)
        table->margin++;
    /* A column that the header names is there even if it is empty. */
    for (size_t named = cells.count + 1; named <= MIN(cells.padded_count, CELLS_MAX); named++)
        if (header_roles(table->header, named, table->roles))
            table->columns = named;
    while (cells.padded_count > cells.count && rest.length > 0) {
        span content = line_content(line_take(&rest));
        if (!line_is_spacer(content))
            dialect_split(content, table->delimiter, &cells);
        if (cells.count > table->columns)
            table->columns = cells.count;
    }
}

static dbar_code read_titles(dialect *table)
{
    span rest = {table->whole.text, (size_t)(table->first_row - table->whole.text)};
    while (rest.length > 0) {
        span line = line_take(&rest), content = line_content(line);
        if (header_resembles_data(content, table->delimiter, table->columns - table->margin))
            return line_blame(table->whole, line,
                              FAIL(DBAR_ERROR_INPUT, "this is not a row of numbers like those below it; "
                                                     "correct it, or put # before it if it is a title"));
        header_roles(line, table->columns, table->roles);
    }
    table->has_remarks = names_both_parts(table->roles, table->columns);
    return DBAR_OK;
}

dbar_code dialect_find(span whole, dialect *out)
{
    *out = (dialect){.whole = whole, .header = {whole.text, 0}};
    TRY(find_first_row(out));
    count_columns(out);
    return out->columns <= CELLS_MAX ? read_titles(out) : DBAR_OK;
}
