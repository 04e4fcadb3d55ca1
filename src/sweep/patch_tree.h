/* Adaptive interpolation in k: a tree of boxes, each of which ends as a checked patch or is left to be solved
 * point by point.
 *
 * A box is first probed along each axis, to measure the nodes it needs; it never gets so few that a peak of R
 * could hide between them. If those are far fewer than its
 * points, it is solved at the nodes and at check points, and kept only if its tails and its checks meet the
 * tolerance. Otherwise it grows once, or is split. Each round of solves goes through the farm, and each box
 * is then judged by one rank, so no decision depends on the number of ranks. */
#ifndef DBAR_SWEEP_PATCH_TREE_H
#define DBAR_SWEEP_PATCH_TREE_H

#include "sweep/polar_cover.h"
#include "table/patch.h"
#include "table/symmetry.h"

typedef enum box_state {
    BOX_DIRECT,
    BOX_PROBING,
    BOX_FITTING,
    BOX_REFITTING,
    BOX_PATCH,
    BOX_SPLIT
} box_state;

/* Plain data, so that a verdict can be sent between ranks as bytes. */
typedef struct box {
    patch_shape shape;
    box_state state;
    uint32_t path;       /* as in keys.h */
    int child, axis;     /* if split: the first of two, and across which axis */
    size_t first, count; /* its samples */
    double error;        /* of a patch, on the unit disk */
    float sensitivity;
} box;

typedef struct patch_data {
    double complex *coefficients;
    float *singular; /* 1 / condition at the nodes, if focusing */
} patch_data;

typedef struct patch_tree {
    k_solver *solver;
    store *saved;
    int sweep;
    symmetry_map map;
    double complex *samples; /* places of some of the points that would need a solve of their own */
    double weight;           /* points for each sample */
    box *boxes;
    int count;
    patch_data *loaded; /* by box; a bounded cache */
    double loaded_bytes;
} patch_tree;

/* What a probe along each axis says that a box needs; 0 means more than it had. */
typedef void (*patch_tree_guess_fn)(void *data, const box *probed, int needed[2]);

/* Whether a point needs nothing from the tree. */
typedef bool (*covered_fn)(const void *data, double complex k);

/* Makes the first boxes, and solves nothing. covered may be NULL. On failure, too, patch_tree_free cleans up.
 */
dbar_code patch_tree_start(k_solver *solver, store *saved, int sweep, const point_set *points,
                           covered_fn covered, const void *data, patch_tree *self);
void patch_tree_free(patch_tree *self);

/* Collective. Runs rounds until every box is settled. */
dbar_code patch_tree_build(patch_tree *self);

/* Settles the boxes from guesses in place of solves, and reports a sample of the points that would be
 * solved, each with the number that it stands for. */
dbar_code patch_tree_predict(patch_tree *self, patch_tree_guess_fn guess, solve_visitor visit, void *data);

/* The tolerance of the solves at the nodes, whose errors interpolation amplifies. */
double patch_tree_node_tol(const patch_tree *self);

/* The patch that covers a place, or -1. */
int patch_tree_find(const patch_tree *self, double complex place);

/* The interpolated outcomes at places on one patch. */
dbar_code patch_tree_evaluate(patch_tree *self, int index, size_t count, const double complex *places,
                              outcome *results);

#endif
