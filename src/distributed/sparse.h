/* The tau operator in PETSc: assembled by rows over the ranks, and factored by a parallel sparse solver.
 * All calls are collective, and right-hand sides are whole on every rank. */
#ifndef DBAR_DISTRIBUTED_SPARSE_H
#define DBAR_DISTRIBUTED_SPARSE_H

#include "distributed/tau.h"
#include "distributed/team.h"

typedef struct sparse_lu sparse_lu;

/* Starts PETSc if nobody has, with these arguments (a NULL-terminated list, or NULL). sparse_destroy then
 * stops it again. */
dbar_code sparse_factor(const team *ranks, const tau_operator *tau, char *const *arguments, sparse_lu **made);

/* Overwrites sides[count][size] with the solutions, or with NaN if the solver breaks down. */
dbar_code sparse_solve(sparse_lu *lu, int count, double complex *sides);

void sparse_destroy(sparse_lu *lu);

#endif
