/* A run on its way into a file: the claim on the output, the saved work, and the table. All calls are
 * collective. */
#ifndef DBAR_OUTPUT_FILE_H
#define DBAR_OUTPUT_FILE_H

#include "output/lock.h"
#include "sweep/sweep.h"
#include "table/writer.h"

/* Of the values written; over all ranks once the recording is finished. */
typedef struct tally {
    double by_method[METHOD_COUNT], by_status[STATUS_COUNT], solves[METHOD_COUNT];
    double worst_error;
} tally;

void tally_add(tally *counts, size_t count, void *const cells[COLUMN_COUNT]);

typedef struct output_file {
    run *work;
    bool force, resume;
    identity id;
    table_layout layout;
    attributes facts; /* for the caller to add to; rank 0's count */
    output_lock held;
    bool complete; /* --resume found the output already finished */
    store *saved;
    uint64_t resumed; /* solves that were found saved */
    table_writer writer;
    tally counts;
} output_file;

/* The caller sets work, force and resume, and zeroes the rest. This refuses, before any long work, an output
 * that exists or cannot be written. output_close follows in any case. */
dbar_code output_open(output_file *self, const char *path);

/* The caller has set id and layout. Takes in the saved work, or finds the output complete. */
dbar_code output_begin(output_file *self);

/* Gives a block's cells for each column that the layout has. */
typedef dbar_code (*block_fn)(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT]);

/* Each rank fills and writes its share of one frame. */
dbar_code output_write(output_file *self, size_t frame, block_fn fill, void *data);

/* Solves a sweep and writes it as one frame. */
dbar_code output_sweep(output_file *self, k_solver *solver, int id, size_t frame);

/* Sets a block's error, status, method and condition at one index. */
void output_set_cells(void *const cells[COLUMN_COUNT], size_t index, const dbar_value *value);

/* Adds the attributes, and the series of a solution if one is given, and gives the file its name. */
dbar_code output_finish(output_file *self, const dbar_solution *coefficients);

void output_close(output_file *self);

#endif
