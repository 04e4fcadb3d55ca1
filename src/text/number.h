/* Numbers in text, whatever the locale. */
#ifndef DBAR_TEXT_NUMBER_H
#define DBAR_TEXT_NUMBER_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* True if all length bytes, blanks aside, spell one finite number with a decimal point: 1.5, 1.0D+00. */
bool number_parse_real(const char *text, size_t length, double *value);

/* Likewise for a complex number: 2, 3i, -i, 1+2j, (1+2j), 1 - 2*I. */
bool number_parse_complex(const char *text, size_t length, double complex *value);

#endif
