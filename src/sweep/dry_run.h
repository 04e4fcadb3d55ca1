/* What a sweep would cost, from a sample of its points and a few real solves. */
#ifndef DBAR_SWEEP_DRY_RUN_H
#define DBAR_SWEEP_DRY_RUN_H

#include "sweep/sweep.h"

/* Collective. Adds the solves and the core-seconds to those in the report, and sets its grid and memory if
 * this sweep's grid is the larger. Rank 0's answer counts. */
dbar_code dry_run_sweep(k_solver *solver, const point_set *points, const goal *aim, dbar_report *report);

#endif
