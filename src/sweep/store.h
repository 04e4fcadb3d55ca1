/* The results of solves, by key. They live in the journal on disk, so that no rank holds a whole table; or in
 * memory, for a caller who wants all values back anyway. Ranks share an index of runs of keys.
 *
 * If every rank read the others' journals, the opens would grow like the square of the ranks. So patch nodes,
 * which any rank may need at any time, are copied as they are shared: to every rank's memory, and once that
 * is full to one file. Points travel in messages, to the ranks that prefetch them. */
#ifndef DBAR_SWEEP_STORE_H
#define DBAR_SWEEP_STORE_H

#include "distributed/run.h"
#include "sweep/journal.h"

typedef struct store store;

/* Collective. With a folder, it takes in every intact solve that is saved there. */
dbar_code store_open(run *work, const char *folder, const identity *id, store **made);
void store_close(store *saved);

dbar_code store_put(store *saved, uint64_t key, const outcome *result);

/* Hands what was put to the operating system, where it survives a kill. */
dbar_code store_flush(store *saved);

/* Collective. Makes what was put durable, and known to all ranks. */
dbar_code store_share(store *saved);

/* How often store_share was called: each time, all ranks waited for the slowest. */
int store_rounds(const store *saved);

/* These see what was there at the last store_share. */
uint64_t store_count(const store *saved);
bool store_has(store *saved, uint64_t key);
bool store_has_any(const store *saved, uint64_t first, uint64_t end);
dbar_code store_get(store *saved, uint64_t key, outcome *result);

/* Collective; count may be 0. Brings these entries to this rank, in place of those of the last call. Keys may
 * repeat, or be missing, and only the first 2^20 count. store_get reads any other point from its journal. */
dbar_code store_prefetch(store *saved, const uint64_t *keys, size_t count);

/* Whether prefetching would spare any opens; the same on all ranks. */
bool store_needs_prefetch(const store *saved);

#endif
