/* Numbers as people read them. */
#ifndef DBAR_CLI_UNITS_H
#define DBAR_CLI_UNITS_H

#include "text/shortest.h"

formatted duration(double seconds);
formatted byte_size(double bytes);

/* Prints "3 iterative, 1 asymptotic" for the counts that are not zero. */
void print_counts(FILE *out, const double *counts, int kinds, const char *(*name_of)(int));

#endif
