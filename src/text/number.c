#include "text/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "text/span.h"

/* No double needs more than 768 digits to be rounded correctly. */
enum { KEPT_DIGITS = 780, LARGEST_EXPONENT = 2000000000 };

/* The integer spelt by digits, times ten to the exponent. The text that strtod sees has no decimal
 * mark, so the locale cannot matter. */
static double to_double(char *digits, int count, long long exponent, size_t room)
{
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (count == 0)
        return 0;
    if (count <= 15 && llabs(exponent) <= 15) {
        double whole = 0;
        for (int i = 0; i < count; i++)
            whole = 10 * whole + (digits[i] - '0');
        return exponent < 0 ? whole / powers[-exponent] : whole * powers[exponent];
    }
    snprintf(digits + count, room - count, "e%lld", exponent);
    return strtod(digits, NULL);
}

static size_t scan_exponent(const char *text, size_t length, long long *exponent)
{
    if (length < 2 || (ascii_lower(text[0]) != 'e' && ascii_lower(text[0]) != 'd'))
        return 0;
    size_t first = text[1] == '+' || text[1] == '-' ? 2 : 1, at = first;
    long long size = 0;
    for (; at < length && ascii_is_digit(text[at]); at++)
        if (size < LARGEST_EXPONENT)
            size = 10 * size + (text[at] - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at == first ? 0 : at;
}

size_t number_scan(const char *text, size_t length, char mark, double *value, number_digits *digits)
{
    char kept[KEPT_DIGITS + 32];
    int count = 0, needed = 0;
    long long exponent = 0;
    bool in_fraction = false;
    size_t at = 0;
    for (; at < length; at++) {
        if (text[at] == mark && !in_fraction) {
            in_fraction = true;
            continue;
        }
        if (!ascii_is_digit(text[at]))
            break;
        exponent -= in_fraction;
        if (count == KEPT_DIGITS) {
            exponent++;
            if (text[at] != '0')
                kept[count - 1] = '1'; /* only whether the tail is zero can change the rounding */
        } else if (count > 0 || text[at] != '0') {
            kept[count++] = text[at];
        }
        if (text[at] != '0')
            needed = count;
    }
    if (at == (size_t)in_fraction)
        return 0;
    at += scan_exponent(text + at, length - at, &exponent);
    *value = to_double(kept, count, exponent, sizeof kept);
    *digits = (number_digits){count, needed, llabs(exponent) < 9999 ? (int)exponent : 0};
    return at;
}

static bool take_magnitude(span *rest, char mark, double *value, number_digits *digits)
{
    size_t used = number_scan(rest->text, rest->length, mark, value, digits);
    if (used > 0)
        *rest = span_trim(span_after(*rest, used));
    else if (span_take(rest, "nan"))
        *value = NAN;
    else if (span_take(rest, "infinity") || span_take(rest, "inf"))
        *value = INFINITY;
    else
        return false;
    return true;
}

static bool take_unit(span *rest)
{
    return span_take(rest, "i") || span_take(rest, "j");
}

/* Reads one of 2, 2i, 2*i, i*2 and i, with its sign. Returns the part it set, or -1. */
static int take_term(span *rest, char mark, bool needs_sign, number *out)
{
    bool has_plus = span_take(rest, "+"), negative = span_take(rest, "-");
    if (needs_sign ? !has_plus && !negative : has_plus && negative)
        return -1;
    double value = 1;
    number_digits digits = {0};
    int part = 1;
    if (take_magnitude(rest, mark, &value, &digits)) {
        bool has_star = span_take(rest, "*");
        part = span_take(rest, "im") || take_unit(rest); /* Julia writes 2im */
        if (has_star && part == 0)
            return -1;
    } else if (!take_unit(rest) || (span_take(rest, "*") && !take_magnitude(rest, mark, &value, &digits))) {
        return -1;
    }
    out->part[part] = negative ? -value : value;
    out->digits[part] = digits;
    out->is_complex |= part == 1;
    return part;
}

/* Reads the b of Fortran's and C++'s (a,b). */
static bool take_second_of_pair(span *rest, char mark, number *out)
{
    number second = {0};
    if (take_term(rest, mark, false, &second) != 0)
        return false;
    out->part[1] = second.part[0];
    out->digits[1] = second.digits[0];
    out->is_complex = true;
    return true;
}

bool number_parse(const char *text, size_t length, char mark, number *out)
{
    *out = (number){0};
    span rest = span_trim((span){text, length});
    const char *closer = span_take(&rest, "(") ? ")" : span_take(&rest, "[") ? "]" : NULL;
    int first = take_term(&rest, mark, false, out);
    if (first < 0)
        return false;
    if (closer != NULL && first == 0 && (span_take(&rest, ",") || span_take(&rest, ";"))) {
        if (!take_second_of_pair(&rest, mark, out))
            return false;
    } else if (rest.length > (size_t)(closer != NULL) && take_term(&rest, mark, true, out) != 1 - first) {
        return false;
    }
    return (closer == NULL || span_take(&rest, closer)) && rest.length == 0;
}

bool number_parse_real(const char *text, size_t length, double *value)
{
    number parsed;
    if (!number_parse(text, length, '.', &parsed) || parsed.is_complex || !isfinite(parsed.part[0]))
        return false;
    *value = parsed.part[0];
    return true;
}

bool number_parse_complex(const char *text, size_t length, double complex *value)
{
    number parsed;
    if (!number_parse(text, length, '.', &parsed) || !isfinite(parsed.part[0]) || !isfinite(parsed.part[1]))
        return false;
    *value = CMPLX(parsed.part[0], parsed.part[1]);
    return true;
}
