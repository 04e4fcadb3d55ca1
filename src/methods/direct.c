/* The direct method: the iteration's system as a dense matrix, factored by ScaLAPACK over a group. */
#include "distributed/direct.h"

#include "base/error.h"
#include "distributed/dense.h"
#include "methods/polar_grids.h"
#include "model/costs.h"

static dbar_code check_memory(const k_solver *solver, const resolution *plan, double abs_k)
{
    (void)abs_k;
    return direct_check_memory(plan, solver->group.size, solver->work->options.memory);
}

static dbar_code prepare(k_solver *solver, const point_set *points, const goal *aim)
{
    return polar_grids_share(solver, points, aim,
                             &(grid_sharing){false, solver->work->ranks.size, check_memory, ""});
}

static bool serves(const k_solver *solver, double abs_k)
{
    return abs_k < solver->formula_from;
}

static double seconds(const k_solver *solver, double abs_k)
{
    return polar_grids_seconds(solver, abs_k) +
           dense_lu_seconds(resolution_guess_points(solver->potential, abs_k));
}

static dbar_code solve_for(k_solver *solver, double complex k, const goal *aim, outcome *result)
{
    polar_grids *grids = polar_grids_of(solver);
    double condition;
    TRY(team_agree(&solver->group, polar_grids_condition(grids->shared, k, &condition)));
    return direct_solve(&solver->group, grids->shared, k, aim, condition, &grids->record, result);
}

static dbar_code solve(k_solver *solver, double complex k, double tol, outcome *result)
{
    return solve_for(solver, k, &(goal){.tol = tol}, result);
}

static dbar_code fields(k_solver *solver, double complex k, const goal *aim, dbar_solution *solution,
                        outcome *result, double *peak)
{
    return polar_grids_fields(solver, solve_for, k, aim, solution, result, peak);
}

static dbar_code resources(k_solver *solver, const point_set *points, const goal *aim,
                           solve_resources *needed)
{
    TRY(polar_grids_resources(solver, polar_grids_of(solver)->shared, false, points, aim, needed));
    needed->bytes += dense_bytes(needed->grid_points, solver->group.size);
    return DBAR_OK;
}

const method direct_method = {.id = DBAR_METHOD_DIRECT,
                              .geometry = GEOMETRY_RINGS,
                              .needs_mpi = true,
                              .uses_group = true,
                              .prepare = prepare,
                              .serves = serves,
                              .seconds = seconds,
                              .solve = solve,
                              .fields = fields,
                              .resources = resources};
