/* The error of an iterative solve on one grid. */
#ifndef DBAR_POLAR_ESTIMATE_H
#define DBAR_POLAR_ESTIMATE_H

#include "polar/iterative.h"
#include "polar/pairing.h"

enum { RADIAL = 0, ANGULAR = 1 };

typedef struct estimate {
    double abs_k;
    double complex value;                  /* sigma R */
    double tail[GRID_MAX_PANELS][2], grid; /* from truncation: by panel and direction, and in all */
    double stopping, rounding;
    double dual_peak, dual_deviation; /* guessed from the primal solution, unless the dual is solved */
    double mismatch;                  /* between the primal and the dual value */
    double product, outer_product;    /* bounds on |Phi1 Phi1'| + |Phi2 Phi2'|, in the disk and outside it */
    double sensitivity, allowed;      /* as in outcome.h */
} estimate;

/* From the primal solution alone. abs_k, value, dual_peak and dual_deviation must be set. Collective. */
void estimate_from_primal(const workspace *space, const iterative_record *record, const goal *aim,
                          estimate *error);

/* From both solutions; only abs_k must be set. condition is that of condition.h, or NaN. Collective. */
void estimate_from_pair(const workspace *space, const iterative_record *record, const goal *aim,
                        const pairing *both, double condition, estimate *error);

/* The estimate is linear, and means nothing once amplified rounding is as large as the solution. */
bool estimate_is_lost_in_rounding(const workspace *space, const estimate *error);

/* Sets the value, the error, its cause and the sensitivity. */
void estimate_conclude(const workspace *space, const iterative_record *record, const goal *aim,
                       const estimate *error, outcome *result);

#endif
