/* An output on its way to the disk: the lock, the saved work, and the table. In a dry run none of these
 * exists, and the same calls only fill the report. All calls are collective. */
#ifndef DBAR_OUTPUT_FILE_H
#define DBAR_OUTPUT_FILE_H

#include "output/lock.h"
#include "sweep/sweep.h"
#include "table/writer.h"

typedef struct output_file {
    run *work;
    dbar_output request;
    identity id;
    table_layout layout;
    attributes attributes; /* for the caller to add to; rank 0's count */
    output_lock held;
    bool locked; /* by rank 0 */
    store *saved;
    table_writer writer;
    dbar_report report; /* this rank's counts, until the file is finished */
} output_file;

/* Refuses, before any long work, an output that exists or cannot be written. request may be from another
 * release. output_close follows in any case. */
dbar_code output_open(run *work, const dbar_output *request, output_file *self);

/* The caller has set id and layout. Refuses a table that could not be written, and takes in the saved work;
 * or finds the output already complete. */
dbar_code output_begin(output_file *self);

/* Gives a block's cells for each column that the layout has. */
typedef dbar_code (*block_fn)(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT]);

/* Each rank fills and writes its share of one frame. */
dbar_code output_write(output_file *self, size_t frame, block_fn fill, void *data);

/* The same for blocks that other ranks must help with: all call prefetch together before each block, with a
 * count of 0 on those that have none left. It may be NULL. */
typedef dbar_code (*prefetch_fn)(void *data, uint64_t first, size_t count);
dbar_code output_write_prefetching(output_file *self, size_t frame, prefetch_fn prefetch, block_fn fill,
                                   void *data);

/* Sets a block's error, status, method and condition at one index. */
void output_set_cells(void *const cells[COLUMN_COUNT], size_t index, const dbar_value *value);

/* Adds the attributes, and the series of a solution if one is given, and gives the file its name. */
dbar_code output_finish(output_file *self, const dbar_solution *coefficients);

/* Ends a call that gave this code, and returns it. report may be NULL or from another release. */
dbar_code output_close(output_file *self, dbar_code code, dbar_report *report);

/* Whether a finished file was made with interpolation and symmetry allowed. */
bool output_was_interpolated(const attributes *list);

#endif
