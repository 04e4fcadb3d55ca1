/* A Cartesian grid is cut into tiles, and each ring that meets a tile gets an interpolant there. Positions
 * (u, v) count steps along x and y from the first sample. */
#ifndef DBAR_POTENTIAL_SAMPLES_TILE_H
#define DBAR_POTENTIAL_SAMPLES_TILE_H

#include "potential/samples/interpolation/interpolant.h"
#include "potential/samples/interpolation/lagrange.h"

enum { TILE_CELLS = 8 };

typedef struct lattice {
    const sampling *data;
    long columns, rows;
    double x0, y0, x_step, y_step;
    lagrange_rules rules;
} lattice;

/* The samples from (left, bottom) to (right, top), both included. */
typedef struct box {
    long left, bottom, right, top;
} box;

static inline double complex lattice_point(const lattice *grid, double u, double v)
{
    return CMPLX(grid->x0 + u * grid->x_step, grid->y0 + v * grid->y_step);
}

static inline double complex lattice_position(const lattice *grid, double complex z)
{
    return CMPLX((creal(z) - grid->x0) / grid->x_step, (cimag(z) - grid->y0) / grid->y_step);
}

static inline const double complex *lattice_sample(const lattice *grid, long u, long v)
{
    return grid->data->set->values + v * grid->columns + u;
}

/* The least and greatest distance of the box from the origin. */
annulus box_radii(const lattice *grid, box region);

/* The area that the box has in common with the ring. */
double box_area_in(const lattice *grid, box region, annulus ring);

bool lattice_is_usable(const lattice *grid, annulus usable, long u, long v);

/* ---- Centred tensor interpolation, where there is room for it ---- */

typedef struct stencil_choice {
    int order;    /* 0 if none fits */
    double error; /* mean over the tile, without the margin */
    bool cramped; /* a higher order might have done better, but does not fit */
} stencil_choice;

stencil_choice stencil_choose(const lattice *grid, box tile, size_t ring);
double complex stencil_value(const lattice *grid, box tile, int order, double complex z);

/* ---- A least-squares polynomial, near the rim, a break or the edge of the grid ---- */

typedef struct fit fit;

/* Raises the degree until the error is below target, or stops falling. *out comes from malloc, and *error
 * is as for a stencil. */
dbar_code fit_create(const lattice *grid, box tile, size_t ring, double target, fit **out, double *error);
double complex fit_value(const fit *polynomial, double complex position);

#endif
