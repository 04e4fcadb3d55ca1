/* Lines, and the cells in a line. */
#ifndef DBAR_TEXT_CELLS_H
#define DBAR_TEXT_CELLS_H

#include "dbar.h"
#include "text/span.h"

enum { CELLS_MAX = 32 };

typedef struct row_cells {
    span at[CELLS_MAX];  /* without their blanks and quotes */
    size_t count;        /* up to the last that is not empty; it may exceed CELLS_MAX */
    size_t padded_count; /* with the empty ones after it */
} row_cells;

/* Removes the first line from *rest and returns it. */
span line_take(span *rest);

/* Puts the number of the line that holds this text, and the text, before this thread's error message. */
dbar_code line_blame(span whole, span line, dbar_code code);

/* A line without its comment and outer blanks. */
span line_content(span line);

/* The text of a line that is all comment, or else the line itself. */
span line_uncommented(span line);

/* Splits at the delimiter, outside quotes and brackets. ' ' means any run of blanks, except those
 * within a complex number such as 1 + 2i. */
void cells_split(span line, char delimiter, row_cells *out);

/* The same, one cell at a time. Returns false once the last has been taken. */
bool cell_take(span *rest, char delimiter, span *cell);

/* Reads a cell with either decimal mark. Empty cells and the usual words for "missing" give NaN. */
bool cell_number(span cell, number *out, char *mark);

#endif
