#include "text/marks.h"

#include "base/error.h"

/* 1,234 may be a thousand and more; 0,234 and 1,23 cannot. */
static bool may_group_thousands(span cell, const number *value)
{
    return !value->is_complex && value->digits[0].last_place == -3 && fabs(value->part[0]) >= 1 &&
           fabs(value->part[0]) < 1000 && !span_has(cell, 'e') && !span_has(cell, 'E');
}

dbar_code marks_read_cell(decimal_marks *seen, span cell, char delimiter, number *value)
{
    char mark;
    if (!cell_number(cell, value, &mark))
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' is not a number; write 1234.5, 1e-3 or 1+2i, with the same separator in every row, "
                    "and put # before a remark",
                    span_quote(cell).text);
    if (!value->is_complex && span_has(cell, '('))
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' may be a negative number, as in accounts; write it with a sign and no brackets",
                    span_quote(cell).text);
    if (mark != 0 && seen->mark != 0 && mark != seen->mark)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' has a '%c' where earlier numbers have a decimal '%c'; use one decimal mark, one "
                    "separator between columns and none between thousands",
                    span_quote(cell).text, mark, seen->mark);
    if (mark != 0)
        seen->mark = mark;
    if (mark == ',' && (delimiter == ';' || !may_group_thousands(cell, value)))
        seen->comma_is_decimal = true;
    else if (mark == ',' && seen->doubtful.text == NULL)
        seen->doubtful = cell;
    return DBAR_OK;
}

dbar_code marks_check(const decimal_marks *seen, span whole)
{
    if (seen->doubtful.text == NULL || seen->comma_is_decimal)
        return DBAR_OK;
    return line_blame(whole, seen->doubtful,
                      FAIL(DBAR_ERROR_INPUT, "the comma may mark decimals or thousands; use a decimal "
                                             "point, or semicolons between the columns"));
}
