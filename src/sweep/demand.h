/* A sample of the points that would each need a solve, by which the costs of interpolating them are judged.
 * k is on the unit disk. */
#ifndef DBAR_SWEEP_DEMAND_H
#define DBAR_SWEEP_DEMAND_H

#include "methods/solver.h"

typedef struct demand_point {
    double abs_k;
    double complex k;
} demand_point;

typedef struct demand {
    const k_solver *solver;
    demand_point *points; /* by rising |k| */
    size_t count;
    double weight;            /* points for each of them; 1 if these are all */
    double closed_forms;      /* how many points have one */
    double smallest, largest; /* bounds on |k| over all points */
} demand;

/* On failure, too, free(self->points) cleans up. */
dbar_code demand_sample(const k_solver *solver, const point_set *points, demand *self);

/* The samples with low <= |k| <= high, which stay the owner's. */
demand demand_between(const demand *self, double low, double high);

/* The seconds that solving them all would take. */
double demand_seconds(const demand *self);

/* The share of the directions in which they lie, or 1 if they are too few to tell. */
double demand_directions(const demand *self);

#endif
