/* What a sweep would cost, from a sample of its points and a few real solves. */
#ifndef DBAR_SWEEP_DRY_RUN_H
#define DBAR_SWEEP_DRY_RUN_H

#include "sweep/sweep.h"

typedef struct forecast {
    double solves;
    double nr, nphi, grid_points; /* of the largest grid: all radii, and the most angles */
    int ranks_per_k;
    double memory;       /* bytes a rank */
    double core_seconds; /* of solving and writing */
} forecast;

/* Collective; rank 0's answer counts. */
dbar_code dry_run_sweep(k_solver *solver, const point_set *points, forecast *expected);

#endif
