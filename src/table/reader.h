/* Reading a file that dbar wrote, a block at a time and without MPI. */
#ifndef DBAR_TABLE_READER_H
#define DBAR_TABLE_READER_H

#include "table/attributes.h"
#include "table/format.h"

typedef struct table_reader {
    const char *path;
    hid_t file;
    table_layout layout; /* a list's points stay in the file: layout.points.list is NULL */
    attributes facts;
} table_reader;

/* Whether the file looks like one of dbar's, rather than like a user's own array. */
bool table_is_ours(const char *path);

/* Checks the format version and the shape and type of every column. On failure, too, table_release cleans up.
 */
dbar_code table_open(const char *path, table_reader *reader);
void table_release(table_reader *reader);

/* These read count points from first on. */
dbar_code table_read(const table_reader *reader, column which, size_t frame, uint64_t first, uint64_t count,
                     void *cells);
dbar_code table_read_points(const table_reader *reader, uint64_t first, uint64_t count,
                            double complex *points);

/* Reads count cells of any dataset, from first on in row-major order. */
dbar_code table_read_dataset(const table_reader *reader, const char *name, cell_type type, uint64_t first,
                             uint64_t count, void *cells);

enum { RING_MEMBERS = 4, RING_PATH_SIZE = 64 };

/* One group of /coefficients. The names are paths from the file's root. */
typedef struct stored_ring {
    struct {
        char name[RING_PATH_SIZE];
        double value;
    } radius[2]; /* inner and outer */
    struct {
        char name[RING_PATH_SIZE];
        uint64_t modes, degrees;
    } field[2]; /* Phi1 and Phi2, which stay in the file */
} stored_ring;

/* The caller frees *rings, on failure too. */
dbar_code table_read_rings(const table_reader *reader, stored_ring **rings, size_t *count);

#endif
