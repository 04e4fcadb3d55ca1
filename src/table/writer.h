/* Writing a table. Rank 0 lays out the file and reserves its space, so that a full disk is found before
 * the ranks write their blocks through parallel HDF5, which cannot recover from one. */
#ifndef DBAR_TABLE_WRITER_H
#define DBAR_TABLE_WRITER_H

#include "distributed/team.h"
#include "table/attributes.h"
#include "table/format.h"

typedef struct table_writer {
    const team *ranks;
    const table_layout *layout;
    const char *path;
    int folder;                                /* a descriptor of the file's folder, or -1 */
    int writeback;                             /* one of the file, or -1 */
    hid_t file, columns[COLUMN_COUNT], points; /* positive while they are open */
} table_writer;

/* Collective. Creates the file at its full size and opens it on all ranks, to find what would keep the table
 * from being written. The caller removes it. */
dbar_code table_rehearse(const team *ranks, const char *path, const table_layout *layout);

/* Collective. Its arguments must outlive the writer. On failure, too, table_abandon cleans up. */
dbar_code table_create(const team *ranks, const char *path, const table_layout *layout, table_writer *writer);

/* These write a block of whole rows, on one rank. */
dbar_code table_write(const table_writer *writer, column which, size_t frame, uint64_t first, uint64_t count,
                      const void *cells);
dbar_code table_write_points(const table_writer *writer, uint64_t first, uint64_t count,
                             const double complex *points);

/* Lets the disk work on what has been written while the next block is made. It promises nothing. */
void table_start_writeback(const table_writer *writer);

/* Both are collective. The second closes a table that is still open after a failure. */
dbar_code table_close(table_writer *writer);
void table_abandon(table_writer *writer);

/* On one rank, once the table is closed: adds root attributes, and a solution's series if one is given. */
dbar_code table_annotate(const char *path, const attributes *facts, const dbar_solution *coefficients);

#endif
