/* Reading a table's points and values, a block at a time. */
#ifndef DBAR_CLI_BLOCKS_H
#define DBAR_CLI_BLOCKS_H

#include "cli/table_file.h"

enum { BLOCK_ELEMENTS = 1 << 18, MOST_COLUMNS = 16 };

/* Datasets of the role DBAR_ROLE_VALUES. */
typedef struct column_set {
    int count;
    const dbar_array *item[MOST_COLUMNS];
} column_set;

typedef struct block {
    size_t frame, count;
    dbar_complex *points;
    void *elements[MOST_COLUMNS]; /* of each column */
} block;

typedef dbar_code (*block_visitor)(void *data, const table_file *file, const block *part);

/* Visits every frame in turn; without columns only the first, since all have the same points. */
dbar_code blocks_visit(const table_file *file, const column_set *columns, block_visitor visit, void *data);

dbar_code blocks_visit_frames(const table_file *file, const column_set *columns, size_t first_frame,
                              size_t frames, block_visitor visit, void *data);

#endif
