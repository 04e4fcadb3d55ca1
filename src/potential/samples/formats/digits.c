#include "potential/samples/formats/digits.h"

enum { TYPED_DIGITS = 4 };

void digits_note(column_digits *column, double value, number_digits digits)
{
    if (value == 0 || !isfinite(value))
        return;
    if (column->significant == 0 || digits.last_place < column->last_place)
        column->last_place = digits.last_place;
    column->significant = MAX(column->significant, digits.significant);
    column->needed = MAX(column->needed, digits.needed);
    if (column->rounded && column->needed > TYPED_DIGITS)
        return;
    double scaled = ldexp(value, -digits.last_place);
    column->rounded |= digits.last_place > 0 || digits.needed > 15 || scaled != floor(scaled);
    size_t at = 0;
    while (at < column->distinct_count && column->distinct[at] != value)
        at++;
    if (at == column->distinct_count && at < COUNT_OF(column->distinct))
        column->distinct[column->distinct_count++] = value;
}

double digits_rounding(const column_digits *column, double value)
{
    if (!column->rounded)
        return 0;
    double place = value == 0 ? -INFINITY : floor(log10(fabs(value))) + 1 - column->significant;
    return exp10(fmax(place, column->last_place)) / 2;
}

/* Short numbers, one for each ring, were typed and not rounded. */
void digits_excuse_typed(column_digits *column, size_t break_count)
{
    if (column->needed <= TYPED_DIGITS && column->distinct_count <= break_count + 2)
        column->rounded = false;
}

void digits_note_parts(column_digits *parts, const number *cell)
{
    for (int part = 0; part < 2; part++)
        digits_note(&parts[part], cell->part[part], cell->digits[part]);
}

void digits_set_precision(column_digits *parts, size_t break_count, matrix *m)
{
    for (int part = 0; part < 2; part++) {
        digits_excuse_typed(&parts[part], break_count);
        m->rounding += digits_rounding(&parts[part], 0);
    }
    double errors = 0, sizes = 0;
    for (const double complex *value = m->values; value < m->values + m->rows * m->columns; value++) {
        if (modulus(*value) < 1e100 && *value != 0) {
            errors += digits_rounding(&parts[0], creal(*value)) + digits_rounding(&parts[1], cimag(*value));
            sizes += modulus(*value);
        }
    }
    if (sizes > 0)
        m->precision = fmax(m->precision, fmin(errors / sizes, 1));
}
