#include "text/cells.h"

#include <math.h>

#include "base/error.h"

span line_take(span *rest)
{
    const char *end = memchr(rest->text, '\n', rest->length);
    span line = {rest->text, end == NULL ? rest->length : (size_t)(end - rest->text)};
    *rest = span_after(*rest, line.length + (end != NULL));
    return line;
}

dbar_code line_blame(span whole, span line, dbar_code code)
{
    size_t line_number = 1;
    for (const char *at = whole.text; at < line.text; at++)
        line_number += *at == '\n';
    error_set("line %zu ('%s'): %s", line_number, span_quote(line).text, dbar_last_error());
    return code;
}

static bool take_comment_mark(span *rest)
{
    return span_take(rest, "#") || span_take(rest, "%") || span_take(rest, "//") || span_take(rest, "!");
}

/* A comment begins a line or follows a blank, so that 50% and 1.#INF are not cut short. Spreadsheets
 * write #N/A and #DIV/0! for values, and a row that begins with one must not vanish. */
static bool starts_comment(span line, size_t at)
{
    static const char *const failures[] = {"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?"};
    span rest = span_after(line, at);
    if (at > 0 && !ascii_is_blank(line.text[at - 1]))
        return false;
    for (size_t i = 0; i < COUNT_OF(failures); i++)
        if (span_take(&rest, failures[i]))
            return false;
    return take_comment_mark(&rest);
}

span line_content(span line)
{
    for (size_t at = 0; at < line.length; at++) {
        char c = line.text[at];
        if ((c == '#' || c == '%' || c == '/' || c == '!') && starts_comment(line, at))
            line.length = at;
    }
    return span_trim(line);
}

span line_uncommented(span line)
{
    line = span_trim(line);
    while (take_comment_mark(&line))
        continue;
    return line_content(line);
}

/* Whether the blanks before rest lie inside "a + bi" or "a -bi". */
static bool continues_number(span rest)
{
    if (!span_take(&rest, "+") && !span_take(&rest, "-"))
        return false;
    size_t end = 0;
    while (end < rest.length && !ascii_is_blank(rest.text[end]))
        end++;
    number term;
    return number_parse(rest.text, end, span_has((span){rest.text, end}, ',') ? ',' : '.', &term) &&
           term.is_complex && term.part[0] == 0;
}

static size_t field_length(span rest, char delimiter)
{
    bool in_quotes = false, in_brackets = false;
    for (size_t at = 0; at < rest.length; at++) {
        char c = rest.text[at];
        if (c == '"')
            in_quotes = !in_quotes;
        else if (c == '(' || c == '[' || c == '{' || c == ')' || c == ']' || c == '}')
            in_brackets = c == '(' || c == '[' || c == '{';
        if (in_quotes || in_brackets || (delimiter == ' ' ? !ascii_is_blank(c) : c != delimiter))
            continue;
        if (delimiter != ' ')
            return at;
        span next = span_trim(span_after(rest, at));
        bool after_sign = at > 0 && (rest.text[at - 1] == '+' || rest.text[at - 1] == '-');
        if (next.length == 0 || (!after_sign && !continues_number(next)))
            return at;
        at = (size_t)(next.text - rest.text) - 1;
    }
    return rest.length;
}

static span unquote(span cell)
{
    cell = span_trim(cell);
    if (cell.length >= 2 && (cell.text[0] == '"' || cell.text[0] == '\'') &&
        cell.text[cell.length - 1] == cell.text[0])
        return span_trim((span){cell.text + 1, cell.length - 2});
    return cell;
}

bool cell_take(span *rest, char delimiter, span *cell)
{
    if (rest->text == NULL)
        return false;
    span line = delimiter == ' ' ? span_trim(*rest) : *rest;
    size_t length = field_length(line, delimiter);
    *cell = unquote((span){line.text, length});
    *rest = length == line.length ? (span){NULL, 0} : span_after(line, length + 1);
    return true;
}

void cells_split(span line, char delimiter, row_cells *out)
{
    out->count = out->padded_count = 0;
    out->at[0] = line;
    for (span cell; cell_take(&line, delimiter, &cell);) {
        if (out->padded_count < CELLS_MAX)
            out->at[out->padded_count] = cell;
        out->padded_count++;
        if (cell.length > 0)
            out->count = out->padded_count;
    }
}

bool cell_number(span cell, number *out, char *mark)
{
    static const char *const missing[] = {"", "na", "n/a", "#n/a", "null", "none", NULL};
    *mark = span_has(cell, '.') ? '.' : 0;
    if (number_parse(cell.text, cell.length, '.', out))
        return true;
    if (number_parse(cell.text, cell.length, ',', out)) {
        *mark = ',';
        return true;
    }
    *out = (number){.part = {NAN, 0}};
    return span_is_any(cell, missing);
}
