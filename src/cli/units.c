#include "cli/units.h"

#include <math.h>
#include <stdlib.h>

formatted duration(double seconds)
{
    formatted out;
    if (seconds < 100)
        snprintf(out.text, sizeof out.text, "%.*f s", seconds < 10 ? 2 : 0, seconds);
    else if (seconds < 6000)
        snprintf(out.text, sizeof out.text, "%.1f min", seconds / 60);
    else
        snprintf(out.text, sizeof out.text, "%.3g h", seconds / 3600);
    return out;
}

formatted byte_size(double bytes)
{
    formatted out;
    int power = (int)fmax(1, fmin(4, floor(log10(bytes * 1.001 + 1) / 3)));
    snprintf(out.text, sizeof out.text, "%.3g %cB", bytes / pow(1000, power), " kMGT"[power]);
    return out;
}

void print_counts(FILE *out, const double *counts, int kinds, const char *(*name_of)(int))
{
    const char *separator = "";
    for (int kind = 0; kind < kinds; kind++)
        if (counts[kind] > 0) {
            fprintf(out, "%s%.0f %s", separator, counts[kind], name_of(kind) ? name_of(kind) : "unknown");
            separator = ", ";
        }
    fputs(*separator ? "\n" : "none\n", out);
}
