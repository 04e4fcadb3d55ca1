/* R(k) by iteration: predicts a grid, solves, estimates the error, and refines until it is met. */
#ifndef DBAR_SOLVER_ITERATIVE_H
#define DBAR_SOLVER_ITERATIVE_H

#include "solver/gmres.h"

/* How the solve went. It is large, so callers keep one. */
typedef struct iterative_record {
    layout plan;
    gmres_result primal, dual;
    double peak; /* max |Phi1| */
    int grids;   /* how many were tried */
} iterative_record;

/* condition is that of condition.h, or NaN. Afterwards the workshop holds the last grid, its weight, and
 * Phi1 in VECTOR_SOLUTION. */
dbar_code iterative_solve(workshop *shop, double complex k, const goal *aim, double condition,
                          iterative_record *record, outcome *result);

/* The layout that such a solve would try first. */
dbar_code iterative_first_layout(workshop *shop, double size, const goal *aim, layout *plan);

#endif
