/* Joining animated GIFs of one size, without decoding them. */
#ifndef DBAR_CLI_PLOT_GIF_H
#define DBAR_CLI_PLOT_GIF_H

#include <stdio.h>

#include "dbar.h"

/* Adds the pictures of part, which must number `pictures`, to whole. An empty whole also takes the size and
 * the looping of part. */
dbar_code gif_append(FILE *whole, FILE *part, size_t pictures);

/* After the last part. */
dbar_code gif_finish(FILE *whole);

#endif
