/* Where entries lie, by key. Neighbouring points are solved together, so the index holds runs of keys. */
#ifndef DBAR_SWEEP_KEY_INDEX_H
#define DBAR_SWEEP_KEY_INDEX_H

#include <stdint.h>

#include "dbar.h"

/* Consecutive keys at consecutive positions of one file. */
typedef struct key_run {
    uint64_t key, count, position;
    int64_t file;
} key_run;

/* All zeros is an empty one, and free(runs) ends it. */
typedef struct key_index {
    key_run *runs;
    size_t count, room, last_found;
} key_index;

/* Puts a run at the end, as a part of the last one if it continues that. */
dbar_code key_index_append(key_index *index, key_run run);

/* Sorts the runs, and keeps each key once. */
void key_index_sort(key_index *index);

/* Adds the runs of one sorted index to another. */
dbar_code key_index_merge(key_index *index, const key_index *added);

/* In a sorted index: the run with that key, or NULL. */
const key_run *key_index_find(key_index *index, uint64_t key);

uint64_t key_index_total(const key_index *index);

#endif
