/* An open table, with what info, export and plot all ask of it. */
#ifndef DBAR_CLI_TABLE_FILE_H
#define DBAR_CLI_TABLE_FILE_H

#include <stdbool.h>

#include "dbar_table.h"

typedef struct table_file {
    const char *path;
    dbar_table *table;
    const dbar_points *points;
    bool in_k;      /* the points are in k, not in z */
    uint64_t first; /* of the points that this file holds, among all of the set */
    uint64_t count;
    size_t frames; /* 0 if there is no time axis */
    const double *times;
} table_file;

/* On failure, too, dbar_table_close(file->table) cleans up. */
dbar_code table_file_open(const char *path, table_file *file);

/* Of an attribute. "" and NaN stand for what is missing, and a complex number counts as two. */
const char *table_file_text(const table_file *file, const char *name);
double table_file_number(const table_file *file, const char *name, size_t index);

#endif
