/* The value at one k, by whichever method suits it, for one potential. Sizes are |k| on the unit disk.
 *
 * Ranks form groups that solve one k together; most runs have groups of one. The group's first rank leads:
 * it calls solver_solve while the others wait in solver_follow. */
#ifndef DBAR_METHODS_SOLVER_H
#define DBAR_METHODS_SOLVER_H

#include "distributed/run.h"
#include "polar/asymptotic.h"
#include "table/points.h"

typedef struct k_solver {
    run *work;
    dbar_potential *potential;
    double tol;
    team group, leaders; /* the latter has abs_k 0 on followers */
    int group_size;      /* as planned; spare ranks make some groups larger */
    grid_peers *peers;
    workspace *space, *solo; /* the group's, and one with automatic grids for this rank alone */
    iterative_record *record;
    asymptotic *formula;
    double handover; /* the formula serves from here on */
    fundamental *basis;
    rim_scratch *rim_work;
    double farthest; /* the largest abs_k that was prepared for */
    double forgone;  /* seconds that the fundamental solution would have saved so far */
} k_solver;

/* Collective. Takes rank 0's potential. On failure, too, solver_destroy cleans up. */
dbar_code solver_create(run *work, const dbar_potential *potential, double tol, k_solver *solver);
void solver_destroy(k_solver *solver);

/* Collective. Gets ready for these points: calibrates the asymptotic formula if it can serve, forms the
 * groups, and refuses a |k| that cannot fit in memory. */
dbar_code solver_prepare(k_solver *solver, const point_set *points, const goal *aim);

/* Dissolves the groups. */
void solver_disband(k_solver *solver);

/* The largest abs_k among the points that needs a grid. */
double solver_largest_size(const k_solver *solver, const point_set *points, const goal *aim);

/* The request for a fundamental solution that serves |k| <= reach. */
fundamental_request solver_fundamental_request(const k_solver *solver, double reach);

/* Collective. Computes the fundamental solution if the method asks for it, or once it repays its cost.
 * Rank 0 gives the sizes of the coming solves, each of which stands for `weight` of them. */
dbar_code solver_weigh_fundamental(k_solver *solver, const float *abs_k, size_t count, double weight);

/* The predicted seconds of one solve, on one core. Only ratios matter, so the machine does not. */
double solver_cost(const k_solver *solver, double abs_k);

/* Has solves call poll, and give up once the run is stopping; NULL ends that. */
void solver_attend(k_solver *solver, void (*poll)(void *data), void *data);

/* k is in the user's units. */
dbar_code solver_solve(k_solver *solver, double complex k, double tol, outcome *result);

/* The same on a grid, for all ranks of the group at once. It leaves the solution in solver->space. */
dbar_code solver_solve_together(k_solver *solver, double complex unit_k, const goal *aim, outcome *result);

/* Fills in the condition and the sensitivity of a value that came from the rim. */
dbar_code solver_gauge(k_solver *solver, double complex unit_k, outcome *result);

/* Followers serve until the leader dismisses them. */
void solver_follow(k_solver *solver);
void solver_dismiss(k_solver *solver);

/* Scales to the user's units, adds the error of the potential, and decides the status. abs_k is that of
 * the value, or of the fields, in the user's units. */
dbar_value solver_judge(const potential_facts *facts, const goal *aim, const outcome *result, double abs_k);

#endif
