/* Numbers as people read them. */
#ifndef DBAR_CLI_UNITS_H
#define DBAR_CLI_UNITS_H

typedef struct formatted {
    char text[40];
} formatted;

/* The fewest digits that read back as the same double. */
formatted shortest(double value);

formatted duration(double seconds);
formatted byte_size(double bytes);

#endif
