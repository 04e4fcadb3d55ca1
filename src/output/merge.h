/* Joining the shards of one sweep into its table. */
#ifndef DBAR_OUTPUT_MERGE_H
#define DBAR_OUTPUT_MERGE_H

#include "output/file.h"

enum { MAX_SHARDS = 100000 };

/* Collective, into a recording that has its claim. Refuses gaps, repeats and shards of different sweeps. */
dbar_code merge_shards(output_file *target, char *const *paths, size_t count);

#endif
