/* Phi1 and Phi2 as two series on the same rings, with the same sizes. */
#ifndef DBAR_POLAR_RING_FIELDS_H
#define DBAR_POLAR_RING_FIELDS_H

#include "polar/workspace.h"
#include "result/solution.h"

/* Gives a solution its two series, which are empty as yet. */
dbar_code ring_fields_create(dbar_solution *solution, series **phi);

/* Takes both fields, on the panels held here, from a workspace that has just solved. */
dbar_code ring_fields_from_workspace(workspace *space, series phi[2]);

/* Takes them from psi1 and psi2, at k scaled to the unit disk. *defect is how far the rim values are from
 * obeying the CGO conditions, and *peak is max |Phi1|. */
dbar_code ring_fields_from_psi(const series psi[2], double complex k, series both[2], double *defect,
                               double *peak);

#endif
