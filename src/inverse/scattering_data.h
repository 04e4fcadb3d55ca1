/* The forward half of solving DS II: a table of R whose range and spacing follow from the tolerance. */
#ifndef DBAR_INVERSE_SCATTERING_DATA_H
#define DBAR_INVERSE_SCATTERING_DATA_H

#include "inverse/reflection_table.h"
#include "sweep/sweep.h"

/* Collective. The outline of the solver's q for a table out to kmax. It comes from malloc, on rank 0 alone,
 * and is NULL if the spectrum of q takes too long to scan. */
dbar_code scatter_outline(k_solver *solver, double kmax, outline **of_q);

/* Collective. Sets *kcut to where R ends, unless q jumps or is not smooth. */
dbar_code scatter_choose_cut(k_solver *solver, double tol, double *kcut);

/* The grid of an attempt; each is finer than the one before. */
dbar_code scatter_points(const k_solver *solver, double kcut, int attempt, point_set *points);

/* Collective; only rank 0 gets the table. reflection_free follows in any case. Its sweeps' numbers lie above
 * those of the frames. */
dbar_code scatter_table(k_solver *solver, store *saved, double tol, double kcut, reflection *table);

#endif
