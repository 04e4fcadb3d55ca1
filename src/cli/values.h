/* The values of options. Each leaves its result alone if the option was not given. */
#ifndef DBAR_CLI_VALUES_H
#define DBAR_CLI_VALUES_H

#include "cli/arguments.h"

/* "OPTION needs WHAT, not 'VALUE'" */
dbar_code value_refuse(const arguments *given, option which, const char *what);

dbar_code value_real(const arguments *given, option which, double *value);
dbar_code value_positive(const arguments *given, option which, double *value);

/* A whole number from 0 up, in length bytes of text. */
bool parse_count(const char *text, size_t length, uint64_t *count);

/* From 1 to most. */
dbar_code value_count(const arguments *given, option which, int most, int *count);

/* Two counts with a separator between them, as in 64x32. */
dbar_code value_pair(const arguments *given, option which, const char *separators, uint64_t pair[2]);

/* The index of the value among names, which end with NULL. */
dbar_code value_choice(const arguments *given, option which, const char *const *names, int *index);

/* Comma-separated numbers; *values comes from malloc. */
dbar_code value_complex_list(const arguments *given, option which, double complex **values, size_t *count);
dbar_code value_real_list(const arguments *given, option which, size_t most, double *values, size_t *count);

dbar_code value_seconds(const arguments *given, option which, double *seconds);
dbar_code value_bytes(const arguments *given, option which, double *bytes);

#endif
