/* The CGO solutions at one k, by the solver's method. */
#ifndef DBAR_METHODS_FIELDS_H
#define DBAR_METHODS_FIELDS_H

#include "methods/solver.h"

/* Collective; every rank gets the solution. */
dbar_code fields_solve(k_solver *solver, double complex k, dbar_solution **made);

#endif
