/* Reading journals through their keepers, so that no rank opens another's file. */
#ifndef DBAR_SWEEP_FETCH_H
#define DBAR_SWEEP_FETCH_H

#include "sweep/journal_set.h"

enum { MOST_FETCHED = 1 << 20 };

/* Collective. entries receives the wanted runs, one after another: MOST_FETCHED entries at most, or none. A
 * keeper answers one rank at a time, so it needs no more memory than the largest of the requests. */
dbar_code fetch_entries(journal_set *files, const key_index *wanted, journal_entry *entries);

#endif
