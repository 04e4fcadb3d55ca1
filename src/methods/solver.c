#include "methods/solver.h"

#include <stdlib.h>

#include "base/error.h"
#include "distributed/direct.h"
#include "distributed/peers.h"
#include "polar/condition.h"

dbar_code solver_create(run *work, const dbar_potential *potential, double tol, k_solver *solver)
{
    *solver = (k_solver){work, .tol = tol, .handover = INFINITY};
    TRY(team_share_potential(&work->ranks, potential, &solver->potential));
    solver->record = malloc(sizeof *solver->record);
    solver->rim_work = rim_scratch_create();
    workspace_options alone = {.memory = work->choices.memory};
    return team_agree(&work->ranks, solver->record && solver->rim_work
                                        ? workspace_create(solver->potential, &alone, &solver->solo)
                                        : FAIL_MEMORY());
}

void solver_disband(k_solver *solver)
{
    workspace_destroy(solver->space);
    peers_destroy(solver->peers);
    team_free(&solver->group);
    team_free(&solver->leaders);
    solver->space = NULL;
    solver->peers = NULL;
    solver->group_size = 0;
}

void solver_destroy(k_solver *solver)
{
    solver_disband(solver);
    workspace_destroy(solver->solo);
    asymptotic_destroy(solver->formula);
    fundamental_destroy(solver->basis);
    dbar_potential_destroy(solver->potential);
    free(solver->record);
    free(solver->rim_work);
    *solver = (k_solver){0};
}

void solver_attend(k_solver *solver, void (*poll)(void *data), void *data)
{
    for (int i = 0; i < 2; i++) {
        workspace *space = i ? solver->solo : solver->space;
        space->poll = (grid_callback){poll, data};
        space->abandon = poll ? &solver->work->stopping : NULL;
    }
}

dbar_code solver_solve_together(k_solver *solver, double complex unit_k, const goal *aim, outcome *result)
{
    double condition = NAN;
    bool direct = solver->work->choices.method == DBAR_METHOD_DIRECT;
    dbar_code code = DBAR_OK;
    if (solver->potential->facts.sigma < 0)
        code = condition_estimate(solver->space, unit_k, &condition);
    TRY(direct ? team_agree(&solver->group, code) : code);
    return direct
               ? direct_solve(&solver->group, solver->space, unit_k, aim, condition, solver->record, result)
               : iterative_solve(solver->space, unit_k, aim, condition, solver->record, result);
}

/* What a leader tells its followers; a tolerance of 0 dismisses them. */
typedef struct order {
    double complex k;
    double tol;
} order;

static dbar_code solve_on_grid(k_solver *solver, double complex k, double tol, outcome *result)
{
    team_broadcast(&solver->group, 0, &(order){k, tol}, sizeof(order));
    return solver_solve_together(solver, k, &(goal){.tol = tol}, result);
}

void solver_follow(k_solver *solver)
{
    solver_attend(solver, run_poll, solver->work);
    for (order next = {0};;) {
        run_switch(solver->work, ACTIVITY_WAITING);
        team_broadcast(&solver->group, 0, &next, sizeof next);
        if (next.tol == 0)
            break;
        run_switch(solver->work, ACTIVITY_SOLVING);
        outcome result;
        solver_solve_together(solver, next.k, &(goal){.tol = next.tol}, &result); /* the leader fails too */
    }
    solver_attend(solver, NULL, NULL);
}

void solver_dismiss(k_solver *solver)
{
    team_broadcast(&solver->group, 0, &(order){0}, sizeof(order));
}

/* The rim knows nothing of the inside, so these come from coarse grids. */
dbar_code solver_gauge(k_solver *solver, double complex unit_k, outcome *result)
{
    const potential_facts *facts = &solver->potential->facts;
    double condition = NAN;
    if (facts->sigma < 0)
        TRY(condition_estimate(solver->solo, unit_k, &condition));
    outcome coarse = {.sensitivity = 1};
    if (facts->error > 0 || facts->table.present)
        TRY(iterative_solve(solver->solo, unit_k, &(goal){.tol = 1e-3}, condition, solver->record, &coarse));
    result->condition = (float)condition;
    result->sensitivity = coarse.sensitivity;
    return DBAR_OK;
}

static bool is_good_enough(const potential_facts *facts, double tol, const outcome *result)
{
    return result->error <= allowed_error(facts, tol, sqrt(abs_squared(result->value)), result->sensitivity);
}

/* Below the range of its estimate, the formula's error is found by solving. */
static dbar_code solve_asymptotically(k_solver *solver, double complex k, double tol, outcome *result)
{
    asymptotic_value(solver->formula, k, result);
    if (isfinite(result->error))
        return DBAR_OK;
    outcome solved;
    TRY(solve_on_grid(solver, k, tol, &solved));
    result->error = 1.01 * cabs(result->value - solved.value) + solved.error;
    result->sensitivity = solved.sensitivity;
    result->condition = solved.condition;
    return DBAR_OK;
}

dbar_code solver_solve(k_solver *solver, double complex k, double tol, outcome *result)
{
    const potential_facts *facts = &solver->potential->facts;
    dbar_method method = solver->work->choices.method;
    k *= facts->radius;
    double abs_k = sqrt(abs_squared(k));
    if (method == DBAR_METHOD_ASYMPTOTIC || abs_k >= solver->handover)
        return solve_asymptotically(solver, k, tol, result);
    if (method == DBAR_METHOD_FUNDAMENTAL || (solver->basis && abs_k <= solver->basis->rim.reach)) {
        rim_solve(&solver->basis->rim, facts, k, allowed_error(facts, tol, 0, 2), solver->rim_work, result,
                  NULL);
        result->sensitivity = 1;
        result->condition = NAN;
        if (method == DBAR_METHOD_FUNDAMENTAL ? abs_k <= RIM_FARTHEST : is_good_enough(facts, tol, result))
            TRY(solver_gauge(solver, k, result));
        if (method == DBAR_METHOD_FUNDAMENTAL || is_good_enough(facts, tol, result))
            return DBAR_OK;
    }
    return solve_on_grid(solver, k, tol, result);
}

dbar_value solver_judge(const potential_facts *facts, const goal *aim, const outcome *result, double abs_k)
{
    double unit = aim->fields ? 1 : facts->radius, own = result->error * unit;
    double inherited =
        result->sensitivity * (facts->error * unit + facts->table.value_error) * (aim->fields ? 4 : 1);
    double truncated = result->sensitivity * facts->table.cut_error;
    dbar_value judged = {result->value * facts->radius, own + inherited + truncated, result->condition,
                         DBAR_STATUS_OK, result->method};
    if (result->condition > EXCEPTIONAL_CONDITION) {
        judged.status = DBAR_STATUS_EXCEPTIONAL;
        judged.error = INFINITY;
    } else if (!(judged.error <= aim->tol * fmax(abs_k, aim->fields ? 1 : potential_scale(facts)))) {
        judged.status = !(own < fmax(inherited, truncated)) ? result->cause
                        : inherited > truncated             ? DBAR_STATUS_POTENTIAL
                                                            : DBAR_STATUS_TRUNCATED;
        judged.error = isnan(judged.error) ? INFINITY : judged.error;
    }
    return judged;
}
