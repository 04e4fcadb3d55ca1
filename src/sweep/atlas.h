/* Adaptive interpolation in k: a tree of boxes, each of which ends as a checked patch or is left to be solved
 * point by point.
 *
 * A box is first probed along each axis, to measure the nodes it needs. If those are far fewer than its
 * points, it is solved at the nodes and at check points, and kept only if its tails and its checks meet the
 * tolerance. Otherwise it grows once, or is split. Each round of solves goes through the farm, and each box
 * is then judged by one rank, so no decision depends on the number of ranks. */
#ifndef DBAR_SWEEP_ATLAS_H
#define DBAR_SWEEP_ATLAS_H

#include "sweep/batch.h"
#include "table/chart.h"
#include "table/patch.h"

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
    float growth;
} box;

typedef struct patch_data {
    double complex *coefficients;
    float *singular; /* 1 / condition at the nodes, if focusing */
} patch_data;

typedef struct atlas {
    engine *solver;
    store *saved;
    int sweep;
    chart map;
    double complex *samples; /* places of some of the points that would need a solve of their own */
    double weight;           /* points for each sample */
    box *boxes;
    int count;
    patch_data *loaded; /* by box; a bounded cache */
    double loaded_bytes;
} atlas;

/* What a probe along each axis says that a box needs; 0 means more than it had. */
typedef void (*atlas_guess_fn)(void *data, const box *probed, int needed[2]);
typedef void (*atlas_visit_fn)(void *data, double complex k, double weight);

/* Makes the root box, and solves nothing. On failure, too, atlas_free cleans up. */
dbar_code atlas_start(engine *solver, store *saved, int sweep, const point_set *points, atlas *self);
void atlas_free(atlas *self);

/* Collective. Runs rounds until every box is settled. */
dbar_code atlas_build(atlas *self);

/* Settles the boxes from guesses in place of solves, and reports a sample of the points that would be
 * solved, each with the number that it stands for. */
dbar_code atlas_forecast(atlas *self, atlas_guess_fn guess, atlas_visit_fn visit, void *data);

/* The tolerance of the solves at the nodes, whose errors interpolation amplifies. */
double atlas_node_tol(const atlas *self);

/* The patch that covers a place, or -1. */
int atlas_find(const atlas *self, double complex place);

/* The interpolated outcomes at places on one patch. */
dbar_code atlas_evaluate(atlas *self, int index, size_t count, const double complex *places,
                         outcome *results);

#endif
