/* A sweep: the transform of one potential at a set of points. The inverse is the same sweep, for a potential
 * that was made from a table. Solving is collective; afterwards any rank can read any of the values. */
#ifndef DBAR_SWEEP_SWEEP_H
#define DBAR_SWEEP_SWEEP_H

#include "sweep/patch_tree.h"

typedef struct sweep {
    k_solver *solver;
    store *saved;
    point_set points; /* as the solver sees them */
    int id;           /* as in keys.h */
    bool shortcuts;   /* interpolation and symmetry */
    patch_tree patches;
} sweep;

/* Collective. Checks that the points can be done, and solves nothing yet. On failure, too, sweep_free cleans
 * up. saved may be NULL if the sweep is only to be forecast. */
dbar_code sweep_start(k_solver *solver, store *saved, int id, const point_set *points, sweep *self);
void sweep_free(sweep *self);

dbar_code sweep_solve(sweep *self);

/* Whether a point is left to a solve of its own: no patch covers it, and it is its own twin. */
bool sweep_needs_solve(const sweep *self, uint64_t index, double complex *k);

/* Collective; count may be 0. Brings this rank the solves that sweep_values will read for these points, which
 * it would otherwise take from other ranks' files. */
dbar_code sweep_prefetch(sweep *self, uint64_t first, size_t count);

/* The values from first on. For a potential from a table they are q(z), conjugated as the inverse requires.
 */
dbar_code sweep_values(sweep *self, uint64_t first, size_t count, dbar_value *values);

/* Collective. All of the above, for a caller who wants every value on every rank. */
dbar_code sweep_gather(k_solver *solver, store *saved, int id, const point_set *points, dbar_value *values);

#endif
