/* A dense complex LU in ScaLAPACK, block-cyclic over a near-square grid of ranks. All calls are collective,
 * and right-hand sides are whole on every rank. */
#ifndef DBAR_DISTRIBUTED_DENSE_H
#define DBAR_DISTRIBUTED_DENSE_H

#include "distributed/team.h"

typedef struct dense_lu dense_lu;

/* Writes all of one column of the matrix. */
typedef void (*dense_column_fn)(void *data, int column, double complex *values);

/* The bytes that each rank needs. */
double dense_bytes(double size, int ranks);

/* A singular matrix is no error: solving with it gives NaN. */
dbar_code dense_factor(const team *ranks, int size, dense_column_fn column, void *data, dense_lu **made);

/* Overwrites sides[count][size] with the solutions for the matrix, or for its transpose. */
dbar_code dense_solve(const dense_lu *lu, bool transposed, int count, double complex *sides);

void dense_destroy(dense_lu *lu);

#endif
