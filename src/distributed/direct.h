/* The solve without iteration: 1 - sigma T^2 as a dense matrix, factored over a team of ranks. */
#ifndef DBAR_DISTRIBUTED_DIRECT_H
#define DBAR_DISTRIBUTED_DIRECT_H

#include "distributed/team.h"
#include "polar/iterative.h"

/* Refuses a grid whose matrix does not fit. */
dbar_code direct_check_memory(const resolution *plan, int ranks, double memory);

/* Collective; each rank has a workspace of its own, without peers, and gets the result. A factorisation costs
 * as much as thousands of products, so iteration picks the grid and estimates its error first. The value and
 * the Phi1 that is left in the workspace come from the factors alone. */
dbar_code direct_solve(const team *ranks, workspace *space, double complex k, const goal *aim,
                       double condition, iterative_record *record, outcome *result);

#endif
