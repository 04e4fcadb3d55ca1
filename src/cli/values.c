#include "cli/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/number.h"
#include "text/quote.h"

dbar_code value_refuse(const arguments *given, option which, const char *what)
{
    const char *text = given->value[which];
    return FAIL(DBAR_ERROR_INPUT, "%s needs %s, not '%s'", option_formats[which].name, what,
                quote_text(text, strlen(text)).text);
}

dbar_code value_real(const arguments *given, option which, double *value)
{
    const char *text = given->value[which];
    return !text || number_parse_real(text, strlen(text), value)
               ? DBAR_OK
               : value_refuse(given, which, "a finite number");
}

dbar_code value_positive(const arguments *given, option which, double *value)
{
    TRY(value_real(given, which, value));
    return !given->value[which] || *value > 0 ? DBAR_OK : value_refuse(given, which, "a positive number");
}

bool parse_count(const char *text, size_t length, uint64_t *count)
{
    double value;
    if (!number_parse_real(text, length, &value) || value < 0 || value != floor(value))
        return false;
    *count = (uint64_t)fmin(value, 1e19);
    return true;
}

dbar_code value_count(const arguments *given, option which, int most, int *count)
{
    const char *text = given->value[which];
    uint64_t value = 0;
    if (!text)
        return DBAR_OK;
    if (!parse_count(text, strlen(text), &value) || value == 0)
        return value_refuse(given, which, "a positive whole number");
    if (value > (uint64_t)most)
        return FAIL(DBAR_ERROR_INPUT, "%s %s is too large; the limit is %d", option_formats[which].name,
                    quote_text(text, strlen(text)).text, most);
    *count = (int)value;
    return DBAR_OK;
}

dbar_code value_pair(const arguments *given, option which, const char *separators, uint64_t pair[2])
{
    const char *text = given->value[which];
    size_t length = text ? strcspn(text, separators) : 0;
    if (text && (!text[length] || !parse_count(text, length, &pair[0]) ||
                 !parse_count(text + length + 1, strlen(text + length + 1), &pair[1])))
        return value_refuse(given, which, option_formats[which].argument);
    return DBAR_OK;
}

dbar_code value_choice(const arguments *given, option which, const char *const *names, int *index)
{
    const char *text = given->value[which];
    char known[256] = "one of";
    for (int i = 0; text && names[i]; i++) {
        if (strcmp(text, names[i]) == 0) {
            *index = i;
            return DBAR_OK;
        }
        strncat(known, i ? ", " : " ", sizeof known - strlen(known) - 1);
        strncat(known, names[i], sizeof known - strlen(known) - 1);
    }
    return text ? value_refuse(given, which, known) : DBAR_OK;
}

dbar_code value_complex_list(const arguments *given, option which, double complex **values, size_t *count)
{
    const char *text = given->value[which];
    if (!text)
        return DBAR_OK;
    if (!(*values = malloc((strlen(text) + 1) * sizeof **values)))
        return FAIL_MEMORY();
    *count = 0;
    do {
        size_t length = strcspn(text, ",");
        if (!number_parse_complex(text, length, &(*values)[(*count)++]))
            return FAIL(DBAR_ERROR_INPUT,
                        "%s needs finite numbers between commas, such as 1,2.5%s; '%s' is not one",
                        option_formats[which].name, which == OPTION_K || which == OPTION_Z ? ",2+3i" : "",
                        quote_text(text, length).text);
        text += length;
    } while (*text++);
    return DBAR_OK;
}

dbar_code value_real_list(const arguments *given, option which, size_t most, double *values, size_t *count)
{
    double complex *list = NULL;
    dbar_code code = value_complex_list(given, which, &list, count);
    if (!code && list && *count > most)
        code = FAIL(DBAR_ERROR_INPUT, "%s takes at most %zu numbers here", option_formats[which].name, most);
    for (size_t i = 0; !code && list && i < *count; i++) {
        values[i] = creal(list[i]);
        code = cimag(list[i]) != 0 ? value_refuse(given, which, "real numbers") : DBAR_OK;
    }
    free(list);
    return code;
}

/* A number, which a letter from units may follow. */
static bool parse_with_unit(const char *text, size_t length, const char *units, const double *factors,
                            double *value)
{
    const char *unit = length > 0 ? strchr(units, tolower((unsigned char)text[length - 1])) : NULL;
    if (!number_parse_real(text, length - (unit != NULL), value))
        return false;
    *value *= unit ? factors[unit - units] : 1;
    return *value >= 0;
}

/* Slurm's forms M:S, H:M:S and D-H:M:S. */
static bool parse_clock(const char *text, double *seconds)
{
    size_t length = strcspn(text, "-");
    uint64_t days = 0, part;
    int parts = 0;
    if (text[length] && !parse_count(text, length, &days))
        return false;
    bool dated = text[length];
    text += dated ? length + 1 : 0;
    *seconds = 0;
    do {
        length = strcspn(text, ":");
        if (!parse_count(text, length, &part) || ++parts > 3)
            return false;
        *seconds = 60 * *seconds + (double)part;
        text += length;
    } while (*text++);
    *seconds = *seconds * (dated && parts == 2 ? 60 : 1) + 86400 * (double)days;
    return true;
}

dbar_code value_seconds(const arguments *given, option which, double *seconds)
{
    const char *text = given->value[which];
    if (!text || (strchr(text, ':')
                      ? parse_clock(text, seconds)
                      : parse_with_unit(text, strlen(text), "smhd", (double[]){1, 60, 3600, 86400}, seconds)))
        return DBAR_OK;
    return value_refuse(given, which, "a time such as 90 (seconds), 15m, 2h or 1:30:00");
}

dbar_code value_bytes(const arguments *given, option which, double *bytes)
{
    const char *text = given->value[which];
    size_t length = text ? strlen(text) : 0;
    length -= length > 0 && tolower((unsigned char)text[length - 1]) == 'b';
    if (!text ||
        (parse_with_unit(text, length, "mgt", (double[]){0x1p20, 0x1p30, 0x1p40}, bytes) && *bytes >= 0x1p20))
        return DBAR_OK;
    return value_refuse(given, which, "a size such as 500M or 4G");
}
