/* Tables of numbers in text, as people type and save them. docs/potentials.md lists the forms. */
#ifndef DBAR_TEXT_ROWS_H
#define DBAR_TEXT_ROWS_H

#include "dbar.h"
#include "text/header.h"

enum { ROWS_MAX = 20000000 };

typedef struct text_row {
    /* The columns but those of row numbers. A complex number may stand for two columns in some rows, so
     * count can differ between rows. Cells may be NaN or infinite. */
    size_t count;
    number cells[CELLS_MAX];
    column_role roles[CELLS_MAX];
    bool is_extra[CELLS_MAX]; /* a COLUMN_EXTRA, which roles gives as COLUMN_OTHER */
} text_row;

typedef dbar_code (*row_fn)(void *data, const text_row *row);

/* Calls accept for each row of a text from text_file_read; there is at least one, or it fails. When accept
 * fails, the line's number and text are put before its message. */
dbar_code rows_read(span text, row_fn accept, void *data);

/* The one cell with that role, or NULL if there is none or more than one. */
const number *row_cell(const text_row *row, column_role role);

/* Makes room for item number count in an array from malloc that has grown only by this call. Returns the
 * array, or NULL, when the old one is still valid. */
void *rows_grow(void *items, size_t count, size_t item_size);

#endif
