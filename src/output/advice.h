/* Why values missed the tolerance, and what would cure it, as lines of text in a report. */
#ifndef DBAR_OUTPUT_ADVICE_H
#define DBAR_OUTPUT_ADVICE_H

#include "methods/solver.h"

/* A line for each status among the report's values. solver may be NULL. */
void advise_on_statuses(const k_solver *solver, bool inverse, dbar_report *report);

/* A line for each part of an inverse's error that matters. If evolving, the table was not the user's. */
void advise_on_inverse(const potential_facts *facts, double tol, bool evolving, dbar_report *report);

#endif
