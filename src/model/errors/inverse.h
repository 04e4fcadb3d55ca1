/* The error model: the inverse. */
#ifndef DBAR_MODEL_ERRORS_INVERSE_H
#define DBAR_MODEL_ERRORS_INVERSE_H

/* Budget: R's errors are integrated over the disk in k, so it is computed this much more accurately than q,
 * but no more accurately than the second, which is its rounding floor. */
static const double scattering_tolerance_ratio = 1e-3, least_scattering_tolerance = 5e-15;

/* Budget: the shares of evolve's tolerance for R beyond the cut, and for interpolating R. */
static const double cut_share = 0.01, table_interpolation_share = 0.05;

/* Empirical: the margin on a sum of |R| over a table's cells, which stands for an integral. */
static const double cell_sum_margin = 1.2;

/* Empirical: the margin on the decay of R that is carried on past a table's edge. */
static const double extrapolation_margin = 2;

/* Empirical: the relative error of the two integrals in Plancherel's identity. */
static const double energy_rounding = 1e-13;

#endif
