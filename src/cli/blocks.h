/* Walking through a file's values, a block at a time. */
#ifndef DBAR_CLI_BLOCKS_H
#define DBAR_CLI_BLOCKS_H

#include "table/reader.h"

typedef struct block {
    size_t frame, count;
    uint64_t first;
    double complex *points;
    void *cells[COLUMN_COUNT]; /* NULL for the columns that the file lacks */
} block;

typedef dbar_code (*block_visitor)(void *data, const table_reader *reader, const block *part);

dbar_code blocks_visit(const table_reader *reader, block_visitor visit, void *data);

#endif
