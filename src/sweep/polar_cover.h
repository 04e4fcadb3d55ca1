/* The polar patches of a sweep, and the rounds of solves on circles in k that they are made from.
 *
 * Rank 0 alone plans the rounds and judges them, so nothing depends on the number of ranks. k is on the unit
 * disk. */
#ifndef DBAR_SWEEP_POLAR_COVER_H
#define DBAR_SWEEP_POLAR_COVER_H

#include "sweep/batch.h"
#include "sweep/demand.h"
#include "table/polar_patch.h"

typedef struct polar_cover {
    k_solver *solver;
    store *saved;
    int sweep;
    const kernel *loops;
    rotation_structure structure;
    demand needed; /* on rank 0: what no patch holds yet */
    polar_patch *patches;
    int count, shared; /* how many rank 0 has, and how many all have */
} polar_cover;

/* Collective. On failure, too, polar_cover_free cleans up. */
dbar_code polar_cover_start(k_solver *solver, store *saved, int sweep, const point_set *points,
                            polar_cover *self);
void polar_cover_free(polar_cover *self);

/* On rank 0. Takes over the patch's data, also on failure. */
dbar_code polar_cover_add(polar_cover *self, const polar_patch *patch);

/* Collective. Gives all ranks the patches that were added. */
dbar_code polar_cover_share(polar_cover *self);

/* The patch that holds k, or NULL. Patches may share an edge; then it is the first. */
const polar_patch *polar_cover_find(const polar_cover *self, double complex k, double abs_k);

/* The least |k| from `from` on beyond which no whole annulus follows on. */
double polar_cover_end(const polar_cover *self, double from);

/* The error that a patch may have if its solves have this sensitivity. */
double polar_cover_accuracy(const polar_cover *self, double sensitivity);

/* The tolerance of its solves. */
double polar_cover_node_tol(const polar_cover *self);

/* The rays that R should need at this |k|, and enough to measure that with. */
int polar_cover_guess_rays(const polar_cover *self, double low, double high);
int polar_cover_probe_rays(const polar_cover *self, double low, double high);

/* ---- Solves ------------------------------------------------------------------------------------- */

typedef struct circle {
    double abs_k, tol;
    ray_set rays;
} circle;

typedef struct circle_list {
    circle *circles;
    size_t count, room;
} circle_list;

dbar_code circle_list_add(circle_list *list, circle added);

/* Judges the last round, if there was one, and lists the circles of the next; none ends it. */
typedef dbar_code (*round_fn)(void *data, circle_list *next);

/* Collective. Solves the rounds that rank 0's plan asks for. */
dbar_code polar_cover_run(polar_cover *self, const char *stage, round_fn plan, void *data);

/* The worst of some solves. */
typedef struct solve_summary {
    double error, sensitivity, condition;
    double largest, largest_angle; /* |R|, and where it is */
    int count, spoilt;             /* the latter have errors that leave no room for interpolating */
} solve_summary;

/* Reads R on all the rays of a circle, and the smallest singular value unless singular is NULL. */
dbar_code polar_cover_read(const polar_cover *self, const circle *solved, double complex *values,
                           float *singular, solve_summary *worst);

/* Reads it, and raises sizes[m] to the modulus of each mode. */
dbar_code polar_cover_measure(const polar_cover *self, const circle *solved, double *sizes,
                              solve_summary *worst);

/* How far a patch is from R on a circle of one ray. */
dbar_code polar_cover_miss(const polar_cover *self, const polar_patch *patch, const circle *check,
                           double *miss, solve_summary *worst);

/* What all values of a patch share, given its own error and its solves. */
outcome polar_cover_outcome(const polar_cover *self, double error, const solve_summary *worst);

/* For a dry run: is told of solves that stand for `weight` each; k is in the user's units. */
typedef void (*solve_visitor)(void *data, double complex k, double tol, double weight);
void polar_cover_visit(const polar_cover *self, const circle_list *planned, solve_visitor visit, void *data);

#endif
