/* The CGO solutions at one k, as series on the unit disk. */
#ifndef DBAR_POLAR_SOLUTION_H
#define DBAR_POLAR_SOLUTION_H

#include "polar/iterative.h"

struct dbar_solution {
    double radius;
    double complex k; /* in the user's units */
    dbar_value value;
    series phi[2]; /* on the same rings, with the same sizes */
    size_t steps;
    double history[MAX_PRODUCTS];
};

/* Takes both fields, on the panels held here, from a workspace that has just solved. */
dbar_code solution_from_workspace(workspace *space, const iterative_record *record, dbar_solution *solution);

/* Takes them from psi1 and psi2, at k scaled to the unit disk. *defect is how far the rim values are from
 * obeying the CGO conditions, and *peak is max |Phi1|. */
dbar_code solution_from_psi(const series psi[2], double complex k, dbar_solution *solution, double *defect,
                            double *peak);

#endif
