/* The CGO solutions at one k, by the engine's method. */
#ifndef DBAR_SWEEP_FIELDS_H
#define DBAR_SWEEP_FIELDS_H

#include "sweep/engine.h"

/* Collective; every rank gets the solution. */
dbar_code fields_solve(engine *solver, double complex k, dbar_solution **made);

#endif
