/* A Chebyshev interpolant on a box, or on a segment if it has one node in v. */
#ifndef DBAR_TABLE_PATCH_H
#define DBAR_TABLE_PATCH_H

#include "base/numeric.h"
#include "dbar.h"

enum { PATCH_MAX_NODES = 120, PATCH_CHECKS = 16 };

typedef struct patch_shape {
    double low[2], high[2];
    int nodes[2];
} patch_shape;

static inline int patch_size(const patch_shape *shape)
{
    return shape->nodes[0] * shape->nodes[1];
}

/* The place in it that is nearest to the origin. */
static inline double complex patch_nearest(const patch_shape *shape)
{
    return CMPLX(fmax(shape->low[0], fmin(0, shape->high[0])), fmax(shape->low[1], fmin(0, shape->high[1])));
}

/* The nodes, u fastest, and after them PATCH_CHECKS other points, the corners among them. */
double complex patch_point(const patch_shape *shape, int index);

/* Turns the values at the nodes into coefficients. */
dbar_code patch_fit(const patch_shape *shape, double complex *values);

/* The sum of the coefficients' moduli in the last eighth of the degrees along one axis. However slowly they
 * fall to a tolerance, that exceeds the sum of all the later ones. */
double patch_tail(const patch_shape *shape, const double complex *coefficients, int axis);

/* The nodes that a segment needs for a tail of at most accuracy, or 0 if it has too few to tell. */
int patch_nodes_needed(const double complex *coefficients, int count, double accuracy);

/* Fastest when neighbouring places have the same v. */
dbar_code patch_evaluate(const patch_shape *shape, const double complex *coefficients, size_t count,
                         const double complex *places, double complex *values);

/* Bilinear interpolation between the nodes, for a quantity that is not smooth. */
double patch_blend(const patch_shape *shape, const float *values, double complex place);

/* Whether a non-negative quantity with conical zeros, known at the nodes, may vanish between them. */
bool patch_may_vanish(const patch_shape *shape, const float *values);

#endif
