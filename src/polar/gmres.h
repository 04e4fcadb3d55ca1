/* Solves (1 - sigma T^2) Phi1 = 1 on the grid in use, by GMRES with restarts from the true residual. */
#ifndef DBAR_POLAR_GMRES_H
#define DBAR_POLAR_GMRES_H

#include "polar/arnoldi.h"
#include "result/solution.h"

enum { MAX_PRODUCTS = SOLUTION_MAX_STEPS };

typedef struct gmres_request {
    double accuracy;       /* for the error that stopping leaves */
    bool fields;           /* as in goal */
    double dual_deviation; /* the root mean square of Phi1 - 1 in the dual problem, if known */
    int target;            /* the vector that receives Phi1 */
} gmres_request;

typedef struct gmres_result {
    double error;     /* from stopping; 0 if rounding stopped it first */
    bool exhausted;   /* it ran out of steps */
    double deviation; /* the root mean square of Phi1 - 1 */
    double second;    /* and of Phi2 */
    /* Bounds on the spectral tails, with rounding noise taken off: [0] for Phi2, [1] for Phi1. */
    panel_reading tail[2][GRID_MAX_PANELS];
    int products;
    double history[MAX_PRODUCTS]; /* the residual after each product */
} gmres_result;

/* Starts from Phi1 = 1. The weight must be set. */
dbar_code gmres_solve(workspace *space, const gmres_request *request, gmres_result *result);

/* Goes on from the last solution. Its tails are then those of Phi itself, not bounds from the basis. */
dbar_code gmres_continue(workspace *space, const gmres_request *request, gmres_result *result);

#endif
