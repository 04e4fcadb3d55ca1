/* A run on its way into a file: the claim on the output, the saved work, and the table. All calls are
 * collective. */
#ifndef DBAR_OUTPUT_RECORDING_H
#define DBAR_OUTPUT_RECORDING_H

#include "output/claim.h"
#include "sweep/sweep.h"
#include "table/writer.h"

/* Of the values written; over all ranks once the recording is finished. */
typedef struct tally {
    double by_method[METHOD_COUNT], by_status[STATUS_COUNT], solves[METHOD_COUNT];
    double worst_error;
} tally;

void tally_add(tally *counts, size_t count, void *const cells[COLUMN_COUNT]);

typedef struct recording {
    run *work;
    bool force, resume;
    identity id;
    table_layout layout;
    attributes facts; /* for the caller to add to; rank 0's count */
    claim held;
    bool complete; /* --resume found the output already finished */
    store *saved;
    uint64_t resumed; /* solves that were found saved */
    table_writer writer;
    tally counts;
} recording;

/* The caller sets work, force and resume, and zeroes the rest. This refuses, before any long work, an output
 * that exists or cannot be written. recording_close follows in any case. */
dbar_code recording_claim(recording *self, const char *path);

/* The caller has set id and layout. Takes in the saved work, or finds the output complete. */
dbar_code recording_begin(recording *self);

/* Gives a slab's cells for each column that the layout has. */
typedef dbar_code (*slab_fn)(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT]);

/* Each rank fills and writes its share of one frame. */
dbar_code recording_write(recording *self, size_t frame, slab_fn fill, void *data);

/* Solves a sweep and writes it as one frame. */
dbar_code recording_sweep(recording *self, engine *solver, int id, size_t frame);

/* Sets a slab's error, status, method and condition at one index. */
void recording_set_cells(void *const cells[COLUMN_COUNT], size_t index, const dbar_value *value);

/* Adds the attributes, and the series of a solution if one is given, and gives the file its name. */
dbar_code recording_finish(recording *self, const dbar_solution *coefficients);

void recording_close(recording *self);

#endif
