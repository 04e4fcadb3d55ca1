/* A matrix in text, with one row a line: from savetxt, dlmwrite, to_csv, write.table or a spreadsheet. */
#ifndef DBAR_TEXT_GRID_H
#define DBAR_TEXT_GRID_H

#include "text/cells.h"

/* Rows of up to four numbers are points with their values. */
enum { GRID_MIN_COLUMNS = 5 };

typedef struct text_grid {
    span whole, body; /* the text, and the part from the first row on */
    char delimiter;
    size_t rows, columns; /* of cells, with any that label the others */
    bool lacks_corner;    /* the first cell is absent or a word */
} text_grid;

/* Whether the text is set out as such a matrix, rather than as a list of points. */
bool grid_find(span whole, text_grid *out);

/* Hands over each cell but a corner that is lacking. Fails unless the rows are complete. */
typedef void (*grid_fn)(void *data, size_t row, size_t column, const number *cell);
dbar_code grid_read(const text_grid *grid, grid_fn accept, void *data);

#endif
