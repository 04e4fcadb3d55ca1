#include "methods/fields.h"

#include <stdlib.h>

#include "base/error.h"
#include "polar/solution.h"

typedef struct verdict {
    outcome result;
    double peak; /* max |Phi1| */
} verdict;

static dbar_code combine_basis(k_solver *solver, const fundamental *basis, double complex k,
                               dbar_solution *solution, verdict *found)
{
    double complex inward[2 * RIM_MAX_MODES];
    series psi[2] = {{0}};
    double defect, error = 0;
    rim_solve(&basis->rim, &solver->potential->facts, k, 0, solver->rim_work, &found->result, inward);
    dbar_code code = fundamental_combine(basis, inward, psi);
    if (!code)
        code = solution_from_psi(psi, k, solution, &defect, &found->peak);
    series_free(&psi[0]);
    series_free(&psi[1]);
    TRY(code);
    TRY(solver_gauge(solver, k, &found->result));
    for (int n = 0; n < basis->rim.modes; n++)
        error += (cabs(inward[n]) + cabs(inward[basis->rim.modes + n])) * basis->basis_error[n];
    /* Errors in psi are largest against Phi where exp(kz) is least. */
    found->result.error =
        2 * (error * exp(cabs(k)) + defect) * fmax(fmax(1, found->peak), found->result.condition);
    return DBAR_OK;
}

static dbar_code by_fundamental(k_solver *solver, double complex k, dbar_solution *solution, verdict *found)
{
    if (cabs(k) > RIM_FARTHEST)
        return FAIL(
            DBAR_ERROR_INPUT,
            "the fundamental solution has no digit left beyond |k| * radius = %g; use the iterative method",
            RIM_FARTHEST);
    const team *ranks = &solver->work->ranks;
    fundamental_request request = solver_fundamental_request(solver, fmax(1, cabs(k)));
    request.keep_basis = true;
    fundamental *basis;
    TRY(fundamental_create(ranks, solver->potential, &request, &basis));
    dbar_code code = ranks->rank == 0 ? combine_basis(solver, basis, k, solution, found) : DBAR_OK;
    fundamental_destroy(basis);
    return code;
}

/* The first group solves. Its ranks hold a band of panels each, or for the direct method, all hold all. */
static dbar_code on_grid(k_solver *solver, double complex k, const goal *aim, dbar_solution *solution,
                         verdict *found)
{
    if (solver->work->ranks.rank != solver->group.rank)
        return DBAR_OK;
    solver_attend(solver, run_poll, solver->work);
    dbar_code code = solver_solve_together(solver, k, aim, &found->result);
    solver_attend(solver, NULL, NULL);
    TRY(code);
    found->peak = solver->record->peak;
    return solver->peers || solver->group.rank == 0
               ? solution_from_workspace(solver->space, solver->record, solution)
               : DBAR_OK;
}

static dbar_code solve(k_solver *solver, double complex k, dbar_solution *solution)
{
    const potential_facts *facts = &solver->potential->facts;
    run *work = solver->work;
    goal aim = {solver->tol, true};
    point_set one;
    verdict found = {0};
    if (work->choices.method == DBAR_METHOD_ASYMPTOTIC)
        return FAIL(DBAR_ERROR_INPUT,
                    "the asymptotic formula gives R but not the CGO solutions; use another method");
    TRY(points_list(&k, 1, &one));
    TRY(solver_prepare(solver, &one, &aim));
    run_switch(work, ACTIVITY_SOLVING);
    TRY(team_agree(&work->ranks, work->choices.method == DBAR_METHOD_FUNDAMENTAL
                                     ? by_fundamental(solver, k * facts->radius, solution, &found)
                                     : on_grid(solver, k * facts->radius, &aim, solution, &found)));
    work->solves[found.result.method] += work->ranks.rank == 0;
    solution->radius = facts->radius;
    solution->k = k;
    solution->value = solver_judge(facts, &aim, &found.result, found.peak);
    team_broadcast(&work->ranks, 0, &solution->value, sizeof solution->value);
    team_broadcast(&work->ranks, 0, &solution->steps, sizeof solution->steps);
    team_broadcast(&work->ranks, 0, solution->history, sizeof solution->history);
    TRY(team_gather_series(&work->ranks, &solution->phi[0]));
    return team_gather_series(&work->ranks, &solution->phi[1]);
}

dbar_code fields_solve(k_solver *solver, double complex k, dbar_solution **made)
{
    dbar_solution *solution = calloc(1, sizeof *solution);
    dbar_code code = team_agree(&solver->work->ranks, solution ? DBAR_OK : FAIL_MEMORY());
    if (!code)
        code = solve(solver, k, solution);
    if (code)
        dbar_solution_destroy(solution);
    *made = code ? NULL : solution;
    return code;
}
