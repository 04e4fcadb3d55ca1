/* What the printed digits of samples say about their precision. */
#ifndef DBAR_POTENTIAL_SAMPLES_DIGITS_H
#define DBAR_POTENTIAL_SAMPLES_DIGITS_H

#include "potential/samples/formats/array.h"
#include "text/number.h"

/* A program prints a column to a fixed place or to a fixed number of digits, and may drop trailing zeros.
 * So the finest place and the most digits in the column bound the rounding of each entry. */
typedef struct column_digits {
    int significant, needed, last_place;
    bool rounded; /* some entry is not a binary fraction, as 0.375 is */
    size_t distinct_count;
    double distinct[SOURCE_MAX_BREAKS + 3];
} column_digits;

void digits_note(column_digits *column, double value, number_digits digits);

/* Call after the last value, unless the column holds coordinates: a few short numbers count as exact. */
void digits_excuse_typed(column_digits *column, size_t break_count);

/* How far printing may have moved this entry. */
double digits_rounding(const column_digits *column, double value);

/* The same for a matrix, whose real and imaginary parts are two columns. */
void digits_note_parts(column_digits *parts, const number *cell);
void digits_set_precision(column_digits *parts, size_t break_count, matrix *m);

#endif
