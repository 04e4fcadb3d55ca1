/* R(k) by iteration: predicts a grid, solves, estimates the error, and refines until it is met. */
#ifndef DBAR_POLAR_ITERATIVE_H
#define DBAR_POLAR_ITERATIVE_H

#include "polar/gmres.h"

/* How the solve went. It is large, so callers keep one. */
typedef struct iterative_record {
    resolution plan;
    gmres_result primal, dual;
    double peak;          /* max |Phi1| */
    double outer_product; /* a bound on |Phi Phi'| outside the disk, as in pairing.h */
    int grids;            /* how many were tried */
} iterative_record;

/* condition is that of condition.h, or NaN. Afterwards the workspace holds the last grid, its weight, and
 * Phi1 in VECTOR_SOLUTION. */
dbar_code iterative_solve(workspace *space, double complex k, const goal *aim, double condition,
                          iterative_record *record, outcome *result);

/* The resolution that such a solve would try first. */
dbar_code iterative_first_resolution(workspace *space, double abs_k, const goal *aim, resolution *plan);

#endif
