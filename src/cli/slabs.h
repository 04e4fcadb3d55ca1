/* Walking through a file's values, a slab at a time. */
#ifndef DBAR_CLI_SLABS_H
#define DBAR_CLI_SLABS_H

#include "table/reader.h"

typedef struct slab {
    size_t frame, count;
    uint64_t first;
    double complex *points;
    void *cells[COLUMN_COUNT]; /* NULL for the columns that the file lacks */
} slab;

typedef dbar_code (*slab_visitor)(void *data, const table_reader *reader, const slab *part);

dbar_code slabs_visit(const table_reader *reader, slab_visitor visit, void *data);

#endif
