/* The search for exceptional points. The smallest singular value has a cone-shaped zero at each. A scan that
 * is refined wherever that value is low finds the dips, and Newton's method on the nearest eigenvalue tells
 * zeros from near misses. */
#ifndef DBAR_SWEEP_EXCEPTIONAL_H
#define DBAR_SWEEP_EXCEPTIONAL_H

#include "methods/solver.h"

/* Collective. *points comes from malloc and is sorted by |k|; value is k, and error its uncertainty. */
dbar_code exceptional_search(k_solver *solver, double kmax, dbar_value **points, size_t *count);

#endif
