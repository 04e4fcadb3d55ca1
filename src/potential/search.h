/* Finding where a formula may have features that fall between samples.
 *
 * A ring is cut into cells until the formula is smooth on each, by its own bounds. Where cells come out much
 * smaller than the spacing of the samples, the caller looks at q itself. So bounds that are too loose cost
 * some time, but blame no good potential. */
#ifndef DBAR_POTENTIAL_SEARCH_H
#define DBAR_POTENTIAL_SEARCH_H

#include "potential/source.h"

enum { CELL_SIDE = 3, CELL_POINTS = CELL_SIDE * CELL_SIDE };

typedef struct weighted_cell {
    polar_cell cell;
    double weight; /* how many like it it stands for */
} weighted_cell;

typedef struct cell_list {
    weighted_cell *cell; /* from malloc */
    size_t count;
} cell_list;

/* Covers the ring with cells on which q is smooth, or can hide at most `negligible` of (1/pi) int |q|. Where
 * a part of the formula stays sharp along a whole curve, only a random share of its cells is followed, with
 * weights that make up for the rest. A source without bounds gets no cells. On failure too, the caller frees
 * them. */
dbar_code search_cells(const source *function, interval radii, uint64_t ignored, double negligible,
                       cell_list *cells);

/* Scattered points for (1/pi) int f = sum weights[i] f(z[i]) over a cell, in rows on one circle. */
void cell_points(const weighted_cell *part, uint64_t seed, double complex z[CELL_POINTS],
                 double weights[CELL_POINTS]);

#endif
