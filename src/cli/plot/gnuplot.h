/* Running gnuplot. Its streams are files in memory, so it sees no name that a user chose, and no pipe can
 * fill up and block. */
#ifndef DBAR_CLI_PLOT_GNUPLOT_H
#define DBAR_CLI_PLOT_GNUPLOT_H

#include <stdio.h>

#include "dbar.h"

/* Each is numbered as gnuplot's descriptor for it. */
enum { STREAM_SCRIPT, STREAM_PICTURE, STREAM_MESSAGES, STREAM_DATA, STREAM_COUNT };

typedef struct gnuplot {
    FILE *stream[STREAM_COUNT];
    const char *terminals; /* what a user is told to install if it fails; the cairo terminals at first */
} gnuplot;

/* Starts from all zero. On failure, too, gnuplot_close cleans up. */
dbar_code gnuplot_open(gnuplot *program);
void gnuplot_close(gnuplot *program);

/* Runs the script, which leaves the picture in its stream. gnuplot would not notice a full disk. */
dbar_code gnuplot_run(const gnuplot *program);

#endif
