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

/* How a number was printed, which tells how much was rounded away. */
typedef struct number_digits {
    int significant; /* from the first non-zero digit on: 4 for 0.01250 */
    int needed;      /* the same without trailing zeros: 3 */
    int last_place;  /* the power of ten of the last digit: -5 */
} number_digits;

typedef struct number {
    double part[2]; /* real and imaginary */
    number_digits digits[2];
    bool is_complex; /* an imaginary part was written, even if it is zero */
} number;

/* Reads the unsigned decimal literal at the start of text, with mark as its decimal mark. Returns its
 * length, or 0 if there is none. A literal that is too large gives infinity. */
size_t number_scan(const char *text, size_t length, char mark, double *value, number_digits *digits);

/* The general form of number_parse_complex: any decimal mark, and NaN and infinity are numbers too. */
bool number_parse(const char *text, size_t length, char mark, number *out);

/* <ctype.h> follows the locale; these do not. */
static inline bool ascii_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char ascii_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool ascii_is_letter(char c)
{
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

static inline bool ascii_is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

#endif
