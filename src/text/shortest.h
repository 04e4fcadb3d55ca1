/* A number as people would write it. */
#ifndef DBAR_TEXT_SHORTEST_H
#define DBAR_TEXT_SHORTEST_H

#include <stdio.h>
#include <stdlib.h>

typedef struct formatted {
    char text[40];
} formatted;

/* The fewest digits that read back as the same double. */
static inline formatted shortest(double value)
{
    formatted out;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if (strtod(out.text, NULL) == value)
            break;
    }
    return out;
}

#endif
