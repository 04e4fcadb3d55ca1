/* Joining the shards of one sweep into its table. */
#ifndef DBAR_OUTPUT_MERGE_H
#define DBAR_OUTPUT_MERGE_H

#include "output/file.h"

/* Collective, into a file that has been opened. Refuses gaps, repeats and shards of different sweeps. */
dbar_code merge_shards(output_file *target, const char *const *paths, size_t count);

#endif
