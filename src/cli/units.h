/* Numbers as people read them. */
#ifndef DBAR_CLI_UNITS_H
#define DBAR_CLI_UNITS_H

#include <stdio.h>

typedef struct formatted {
    char text[40];
} formatted;

/* The fewest digits that read back as the same double. */
formatted shortest(double value);

formatted duration(double seconds);
formatted byte_size(double bytes);

/* Prints "3 iterative, 1 asymptotic" for the counts that are not zero. */
void print_counts(FILE *out, const double *counts, int kinds, const char *(*name_of)(int));

#endif
