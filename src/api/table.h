/* What an open dbar_table holds. */
#ifndef DBAR_API_TABLE_H
#define DBAR_API_TABLE_H

#include "dbar_table.h"
#include "table/reader.h"

struct dbar_table {
    char *path;
    table_reader reader;
    dbar_points points;
    double *coordinates; /* of the rows, then of the columns */
    stored_ring *rings;
    size_t array_count;
    dbar_array *arrays;
};

#endif
