/* What rank 0 says at the end of a run, or in place of one. */
#ifndef DBAR_CLI_REPORT_H
#define DBAR_CLI_REPORT_H

#include "cli/arguments.h"

/* Prints each line of the library's text on standard error, after the prefix. Options in backquotes are spelt
 * as flags: `axes=yx` becomes --axes yx. */
void print_lines(const char *prefix, const char *text);

/* The closing summary and the advice on missed tolerances, or the predictions of a dry run. */
void report_output(const arguments *given, const dbar_report *report, double seconds);

void report_exceptional_points(const arguments *given, const dbar_value *points, size_t count, double kmax,
                               int sigma);

#endif
