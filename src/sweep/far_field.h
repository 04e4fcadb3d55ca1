/* Carrying out a wave plan: the solves, the fit, its checks, and a patch for each doubling of |k|.
 *
 * The fit is checked on solves that it was not built from, within its nodes and beyond them, and its bound is
 * raised to cover what they show. If it then falls short, the plan is enlarged. What is kept in the end are
 * the patches from the start on, as far as they meet the tolerance. */
#ifndef DBAR_SWEEP_FAR_FIELD_H
#define DBAR_SWEEP_FAR_FIELD_H

#include "sweep/wave_plan.h"

/* Collective; rank 0's plan counts. */
dbar_code far_field_build(polar_cover *cover, const wave_plan *plan);

/* On rank 0: the same from guesses, with patches that have no data. */
dbar_code far_field_predict(polar_cover *cover, const wave_plan *plan, solve_visitor visit, void *data);

/* On rank 0: the largest |k| that has to be solved if the plan succeeds, at its nodes or among the points. */
double far_field_largest_solve(const polar_cover *cover, const wave_plan *plan);

#endif
