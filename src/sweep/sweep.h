/* A sweep: the transform of one potential at a set of points. The inverse is the same sweep, for a potential
 * that was made from a table. Solving is collective; afterwards any rank can read any of the values.
 *
 * A point takes its value from the first of these that holds it, and each is made only where it is the
 * cheapest for the points that those before it have left: fitted waves; an annulus; a closed form; a box of
 * the patch tree; and a solve of its own, or of its twin. */
#ifndef DBAR_SWEEP_SWEEP_H
#define DBAR_SWEEP_SWEEP_H

#include "sweep/far_field.h"
#include "sweep/patch_tree.h"

typedef struct sweep {
    k_solver *solver;
    store *saved;
    point_set points; /* as the solver sees them */
    int id;           /* as in keys.h */
    bool shortcuts;   /* interpolation and symmetry */
    bool polar;       /* among them waves and annuli */
    polar_cover cover;
    wave_plan *waves;
    bool has_waves;   /* in rank 0's plan */
    bool all_covered; /* by polar patches and closed forms */
    patch_tree boxes;
} sweep;

/* Collective. Checks that the points can be done, and solves nothing yet. On failure, too, sweep_free cleans
 * up. saved may be NULL if the sweep is only to be predicted. */
dbar_code sweep_start(k_solver *solver, store *saved, int id, const point_set *points, sweep *self);
void sweep_free(sweep *self);

dbar_code sweep_solve(sweep *self);

/* Collective. Only its first part, the polar patches; all_covered then says whether they were enough. */
dbar_code sweep_cover(sweep *self);

/* Collective. Makes the root box for what the annuli have left. */
dbar_code sweep_after_annuli(sweep *self);

/* Where a point's value comes from, if not from a polar patch or a closed form. */
typedef struct value_origin {
    int box; /* or -1 for the solve at the twin */
    bool conjugate;
    uint64_t twin;
    double complex k, place;
} value_origin;

/* Returns false if it does. */
bool sweep_origin(const sweep *self, uint64_t index, value_origin *from);

/* The key of a point's own solve. It counts from where equal shards begin, wherever this one does. */
uint64_t sweep_key(const sweep *self, uint64_t index);

/* Whether a point is left to a solve of its own. */
bool sweep_needs_solve(const sweep *self, uint64_t index, double complex *k);

#endif
