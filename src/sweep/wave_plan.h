/* Whether to fit the waves of table/waves.h for a sweep, from where on, on which rays and with which nodes.
 *
 * They start beyond the peaks of q's spectrum. The model is first tried on the Fourier transform of q, which
 * costs no solve: that shows a carrier, a singularity at the origin, or an edge that no such wave describes.
 */
#ifndef DBAR_SWEEP_WAVE_PLAN_H
#define DBAR_SWEEP_WAVE_PLAN_H

#include "sweep/polar_cover.h"
#include "table/waves.h"

enum { MOST_SINGLE_RAYS = 12 };

typedef struct wave_plan {
    wave_sources sources;
    wave_model model;
    double until;   /* the fit has to hold out to here */
    int node_count; /* 0 if there are to be no waves */
    double nodes[MAX_WAVE_NODES];
    int ray_count; /* of the rays that are fitted by themselves; 0 to fit all angles at once */
    double angles[MOST_SINGLE_RAYS];
    double budget; /* the seconds that the points of one fit would take in other ways */
} wave_plan;

/* Collective; only rank 0 gets the plan. */
dbar_code wave_plan_create(polar_cover *cover, wave_plan *plan);

/* On rank 0: lets the terms be larger, after a fit with that norm has fallen short, and adds nodes. They
 * become 0 if that cannot help. */
dbar_code wave_plan_enlarge(const polar_cover *cover, double norm, wave_plan *plan);

/* The tolerance of the solves at the nodes. */
double wave_plan_tol(const polar_cover *cover, const wave_plan *plan);

double wave_plan_farthest_node(const wave_plan *plan);

/* Of the nodes from `first` on, on so many rays. */
double wave_plan_seconds(const polar_cover *cover, const wave_plan *plan, int first, int rays);

#endif
