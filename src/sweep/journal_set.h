/* The files of one folder of saved work, as one rank sees them.
 *
 * They have the same numbers on all ranks: first the journals of earlier attempts, then this attempt's by
 * rank, then the node file, in which rank 0 collects copies of patch nodes. Every journal has a keeper: the
 * rank that writes it, or else the one that scans it. The keeper holds it open, and reads it for the others.
 */
#ifndef DBAR_SWEEP_JOURNAL_SET_H
#define DBAR_SWEEP_JOURNAL_SET_H

#include "distributed/team.h"
#include "sweep/journal.h"
#include "sweep/key_index.h"

typedef struct journal_set {
    const team *ranks;
    const char *folder;
    const identity *id;
    journal_name *earlier;
    int64_t earlier_count, own_file, node_file;
    uint32_t attempt;
    int *descriptors;   /* by file; -1 unless it is open */
    int64_t may_keep;   /* so many more can stay open */
    int64_t open_extra; /* the one file that is open beyond those, or -1 */
} journal_set;

/* Collective. Adds the intact entries of the journals that this rank keeps to found. The arguments must
 * outlive the set. On failure, too, journal_set_close cleans up, as it does for a set of all zeros. */
dbar_code journal_set_open(const team *ranks, const char *folder, const identity *id, journal_set *self,
                           key_index *found);
void journal_set_close(journal_set *self);

int journal_set_keeper(const journal_set *self, int64_t file);

/* Appends to this rank's journal, or on rank 0 to the node file. */
dbar_code journal_set_append(journal_set *self, int64_t file, const journal_entry *entries, size_t count,
                             bool durably);

/* Reads from any of the files. What lies beyond the end comes as zeros. */
dbar_code journal_set_read(journal_set *self, int64_t file, uint64_t position, size_t count,
                           journal_entry *entries);

/* Closes the files that other ranks keep: a file system that spans nodes shows what they wrote only to those
 * who open the file afterwards. */
void journal_set_refresh(journal_set *self);

#endif
