/* Solving for R on the core of a potential, as in polar/trim.h. */
#ifndef DBAR_METHODS_CORES_H
#define DBAR_METHODS_CORES_H

#include "polar/iterative.h"
#include "polar/trim.h"

/* The workspace of the last core that stood in for a whole one. All zero is none. */
typedef struct core_workspace {
    int level;
    dbar_potential *potential;
    workspace *space;
} core_workspace;

void core_release(core_workspace *core);

/* The level that a solve tries first. */
int core_first_level(const trim_table *table, const potential_facts *facts, double abs_k, double tol);

/* The |k| up to this one whose core has the largest grid. */
double core_dearest_k(const trim_table *table, const potential_facts *facts, double abs_k, double tol);

/* The workspace for a level: whole for 0, else one with its options. Collective among its peers. */
dbar_code core_use(workspace *whole, const trim_table *table, int level, core_workspace *core,
                   workspace **space);

/* As iterative_solve, on the smallest core that serves. The condition is found only if asked for. */
dbar_code solve_on_core(workspace *whole, trim_table *table, core_workspace *core, double complex k,
                        double tol, bool with_condition, iterative_record *record, outcome *result);

#endif
