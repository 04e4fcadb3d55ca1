/* A rectangle of cells, each of which keeps the largest value that fell into it. So a table of any size
 * takes little memory, and loses no spike, no NaN and no failed value. */
#ifndef DBAR_CLI_PLOT_RASTER_H
#define DBAR_CLI_PLOT_RASTER_H

#include "cli/plot/scale.h"

typedef struct cell {
    double complex value;
    double weight; /* negative while the cell is empty */
} cell;

typedef struct raster {
    range x, y;
    int columns, rows;
    cell *cells; /* from malloc; row 0 is at the bottom */
} raster;

/* Allocates empty cells for the rest, which the caller has set. */
dbar_code raster_allocate(raster *image);

/* The cells for a row of count values: at most limit, and a multiple of a small count, since viewers of PDF
 * and SVG blur a coarse image. */
int raster_side(uint64_t count, int limit);

static inline cell *raster_cell(const raster *image, double complex point)
{
    return &image->cells[range_part(image->y, image->rows, cimag(point)) * image->columns +
                         range_part(image->x, image->columns, creal(point))];
}

static inline void cell_offer(cell *place, double complex value)
{
    double weight = is_finite_complex(value) ? MIN(abs_squared(value), DBL_MAX) : INFINITY;
    if (weight > place->weight)
        *place = (cell){value, weight};
}

/* Offers the value to the cells within radius cells of the point. */
void raster_dot(const raster *image, double complex point, int radius, double complex value);

double complex raster_centre(const raster *image, int column, int row);

/* Widens span to hold what would be shown, and returns whether all of that is finite. */
bool raster_measure(const raster *image, aspect part, range *span);

/* Adds the raster to a plot command, with its values held within colours. */
void raster_draw(const raster *image, aspect part, range colours, figure *sheet);

#endif
