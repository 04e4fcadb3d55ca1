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

/* Reads a whole number with or without a sign, adds it to *exponent, and returns its length or 0. */
static size_t scan_power(span rest, long long *exponent)
{
    size_t first = rest.length > 0 && (rest.text[0] == '+' || rest.text[0] == '-'), at = first;
    long long size = 0;
    for (; at < rest.length && ascii_is_digit(rest.text[at]); at++)
        if (size < LARGEST_EXPONENT)
            size = 10 * size + (rest.text[at] - '0');
    *exponent += first == 1 && rest.text[0] == '-' ? -size : size;
    return at == first ? 0 : at;
}

static size_t scan_exponent(span rest, const char *letters, long long *exponent)
{
    if (rest.length < 2 || !span_has((span){letters, strlen(letters)}, ascii_lower(rest.text[0])))
        return 0;
    size_t used = scan_power(span_after(rest, 1), exponent);
    return used == 0 ? 0 : 1 + used;
}

/* What programs print after the digits, and an expression would read otherwise: Mathematica's precision
 * and exponent, as in 2.5`20.*^-7, and Fortran's exponent of three digits, which displaces its letter. */
static size_t scan_printed_exponent(span rest, bool has_fraction, long long *exponent)
{
    size_t at = 0;
    while (at < rest.length &&
           (rest.text[at] == '`' || (at > 0 && (rest.text[at] == '.' || ascii_is_digit(rest.text[at])))))
        at++;
    if (rest.length > at + 2 && rest.text[at] == '*' && rest.text[at + 1] == '^') {
        size_t used = scan_power(span_after(rest, at + 2), exponent);
        return used == 0 ? at : at + 2 + used;
    }
    if (at > 0)
        return at;
    long long power = 0;
    if (has_fraction && scan_power(rest, &power) == 4 && llabs(power) >= 100) {
        span next = span_trim(span_after(rest, 4));
        if (next.length == 0 || next.text[0] == ',' || next.text[0] == ')') {
            *exponent += power;
            return 4;
        }
    }
    return scan_exponent(rest, "edq", exponent);
}

static size_t scan_literal(const char *text, size_t length, char mark, bool is_printed, double *value,
                           number_digits *digits)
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
    span rest = {text + at, length - at};
    at += is_printed ? scan_printed_exponent(rest, exponent < 0, &exponent)
                     : scan_exponent(rest, "ed", &exponent);
    *value = to_double(kept, count, exponent, sizeof kept);
    *digits = (number_digits){count, needed, llabs(exponent) < 9999 ? (int)exponent : 0};
    return at;
}

size_t number_scan(const char *text, size_t length, char mark, double *value, number_digits *digits)
{
    return scan_literal(text, length, mark, false, value, digits);
}

static bool take_magnitude(span *rest, char mark, double *value, number_digits *digits)
{
    size_t used = scan_literal(rest->text, rest->length, mark, true, value, digits);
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

/* Reads the b of Fortran's and C++'s (a,b), and of Mathematica's {a, b}. */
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
    const char *closer = span_take(&rest, "(")   ? ")"
                         : span_take(&rest, "[") ? "]"
                         : span_take(&rest, "{") ? "}"
                                                 : NULL;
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
