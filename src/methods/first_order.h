/* R far out from the Fourier transform of q, for singularities that the two-term formula does not know, such
 * as a power at an edge. A value takes milliseconds at any |k|. k is on the unit
 * disk, and the solver's spectrum has been scanned. */
#ifndef DBAR_METHODS_FIRST_ORDER_H
#define DBAR_METHODS_FIRST_ORDER_H

#include "methods/solver.h"

/* The |k| from which it is accurate and worth using for these points, up to solver->formula_from; or
 * infinity. */
double first_order_range(const k_solver *solver, const point_set *points, const k_region *peaks,
                         double accuracy);

/* Sets the value and the error, which is infinite if memory runs out. */
void first_order_value(const k_solver *solver, const k_region *peaks, double complex k, outcome *result);

#endif
