/* The iterative method: GMRES on a polar grid. It serves any k whose grid fits in the memory of a group. */
#include "base/error.h"
#include "methods/polar_grids.h"
#include "polar/condition.h"

static const char *remedy(const k_solver *solver)
{
    return solver->asked == &iterative_method ? ""
                                              : ", whose estimate does not hold or meet this tolerance there";
}

static dbar_code check_memory(const k_solver *solver, const resolution *plan, double abs_k)
{
    double bytes = workspace_bytes(polar_grids_of(solver)->shared, plan);
    return bytes <= solver->work->options.memory
               ? DBAR_OK
               : polar_grids_refuse(solver, abs_k, bytes * solver->group.size, remedy(solver));
}

static dbar_code prepare(k_solver *solver, const point_set *points, const goal *aim)
{
    return polar_grids_share(solver, points, aim,
                             &(grid_sharing){true, 0, check_memory, remedy(solver), true});
}

static bool serves(const k_solver *solver, double abs_k)
{
    return abs_k < solver->formula_from;
}

static dbar_code solve_for(k_solver *solver, double complex k, const goal *aim, outcome *result)
{
    polar_grids *grids = polar_grids_of(solver);
    double condition;
    TRY(polar_grids_condition(grids->shared, k, &condition));
    return iterative_solve(grids->shared, k, aim, condition, &grids->record, result);
}

static dbar_code solve(k_solver *solver, double complex k, double tol, outcome *result)
{
    polar_grids *grids = polar_grids_of(solver);
    goal aim = {tol};
    if (!polar_grids_may_trim(solver, &aim))
        return solve_for(solver, k, &aim, result);
    return solve_on_core(grids->shared, &grids->outskirts, &grids->shared_core, k, tol, true, &grids->record,
                         result);
}

static dbar_code fields(k_solver *solver, double complex k, const goal *aim, dbar_solution *solution,
                        outcome *result, double *peak)
{
    return polar_grids_fields(solver, solve_for, k, aim, solution, result, peak);
}

static dbar_code resources(k_solver *solver, const point_set *points, const goal *aim,
                           solve_resources *needed)
{
    return polar_grids_resources(solver, polar_grids_of(solver)->shared, true, points, aim, needed);
}

static dbar_code solve_alone(k_solver *solver, double complex k, double tol, outcome *result)
{
    polar_grids *grids;
    TRY(polar_grids_require(solver, &grids));
    return solve_on_core(grids->alone, &grids->outskirts, &grids->alone_core, k, tol, false, &grids->record,
                         result);
}

static dbar_code find_condition(k_solver *solver, double complex k, double *condition)
{
    polar_grids *grids;
    TRY(polar_grids_require(solver, &grids));
    return condition_estimate(grids->alone, k, condition);
}

static dbar_code find_eigenvalue(k_solver *solver, double complex k, double finer, double *modulus)
{
    polar_grids *grids;
    TRY(polar_grids_require(solver, &grids));
    return condition_eigenvalue(grids->alone, k, finer, modulus);
}

const method iterative_method = {.id = DBAR_METHOD_ITERATIVE,
                                 .geometry = GEOMETRY_RINGS,
                                 .automatic = true,
                                 .uses_group = true,
                                 .prepare = prepare,
                                 .serves = serves,
                                 .seconds = polar_grids_seconds,
                                 .solve = solve,
                                 .fields = fields,
                                 .resources = resources,
                                 .release = polar_grids_release,
                                 .solve_alone = solve_alone,
                                 .condition = find_condition,
                                 .eigenvalue = find_eigenvalue};
