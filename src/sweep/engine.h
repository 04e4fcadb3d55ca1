/* The value at one k, by whichever method suits it, for one potential. Sizes are |k| on the unit disk.
 *
 * Ranks form groups that solve one k together; most runs have groups of one. The group's first rank leads:
 * it calls engine_solve while the others wait in engine_follow. */
#ifndef DBAR_SWEEP_ENGINE_H
#define DBAR_SWEEP_ENGINE_H

#include "solver/asymptotic.h"
#include "sweep/run.h"
#include "table/points.h"

typedef struct engine {
    run *work;
    dbar_potential *potential;
    double tol;
    team group, leaders; /* the latter has size 0 on followers */
    int group_size;      /* as planned; spare ranks make some groups larger */
    grid_peers *peers;
    workshop *shop, *solo; /* the group's, and one with automatic grids for this rank alone */
    iterative_record *record;
    asymptotic *formula;
    double handover; /* the formula serves from here on */
    fundamental *basis;
    rim_scratch *rim_work;
    double farthest; /* the largest size that was prepared for */
    double forgone;  /* seconds that the fundamental solution would have saved so far */
} engine;

/* Collective. Takes rank 0's potential. On failure, too, engine_destroy cleans up. */
dbar_code engine_create(run *work, const dbar_potential *potential, double tol, engine *solver);
void engine_destroy(engine *solver);

/* Collective. Gets ready for these points: calibrates the asymptotic formula if it can serve, forms the
 * groups, and refuses a |k| that cannot fit in memory. */
dbar_code engine_prepare(engine *solver, const point_set *points, const goal *aim);

/* Dissolves the groups. */
void engine_disband(engine *solver);

/* The largest size among the points that needs a grid. */
double engine_largest_size(const engine *solver, const point_set *points, const goal *aim);

/* The request for a fundamental solution that serves |k| <= reach. */
fundamental_request engine_fundamental_request(const engine *solver, double reach);

/* Collective. Computes the fundamental solution if the method asks for it, or once it repays its cost.
 * Rank 0 gives the sizes of the coming solves, each of which stands for `weight` of them. */
dbar_code engine_weigh_fundamental(engine *solver, const float *sizes, size_t count, double weight);

/* The predicted seconds of one solve, on one core. Only ratios matter, so the machine does not. */
double engine_cost(const engine *solver, double size);

/* Has solves call pulse, and give up once the run is stopping; NULL ends that. */
void engine_attend(engine *solver, void (*pulse)(void *data), void *data);

/* k is in the user's units. */
dbar_code engine_solve(engine *solver, double complex k, double tol, outcome *result);

/* The same on a grid, for all ranks of the group at once. It leaves the solution in solver->shop. */
dbar_code engine_solve_together(engine *solver, double complex unit_k, const goal *aim, outcome *result);

/* Fills in the condition and the growth of a value that came from the rim. */
dbar_code engine_gauge(engine *solver, double complex unit_k, outcome *result);

/* Followers serve until the leader dismisses them. */
void engine_follow(engine *solver);
void engine_dismiss(engine *solver);

/* Scales to the user's units, adds the error of the potential, and decides the status. size is that of
 * the value, or of the fields, in the user's units. */
dbar_value engine_judge(const potential_facts *facts, const goal *aim, const outcome *result, double size);

#endif
