/* An evolution as a looping GIF: one picture for each time, in order of time and on one scale. */
#ifndef DBAR_CLI_PLOT_ANIMATION_H
#define DBAR_CLI_PLOT_ANIMATION_H

#include "cli/plot/layers.h"
#include "cli/plot/region.h"

/* The file has times, and blank has its heading, format and delay but no program. out is empty. */
dbar_code animation_write(const table_file *file, const region *where, view wanted, const figure *blank,
                          FILE *out);

#endif
