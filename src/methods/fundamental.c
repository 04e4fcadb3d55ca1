/* The fundamental method: the ranks solve the system without k once, and each small k then takes one dense
 * solve for the CGO conditions. Unless it was asked for, it is set up only once that repays its cost. */
#include "distributed/fundamental.h"

#include <stdlib.h>

#include "base/error.h"
#include "distributed/tau_size.h"
#include "methods/polar_grids.h"
#include "model/costs.h"
#include "polar/ring_fields.h"

/* It is made for this much more than the largest |k|, which may be known from a sample only. */
static const double reach_margin = 1.02;

/* If it was asked for, its reach is rounded up to steps of a half, so that calls with like k share it. */
enum { REACH_STEPS = 24 };

/* The tolerance of a solve that only has to tell the sensitivity. */
static const double coarse_tol = 1e-3;

typedef struct fundamental_state {
    fundamental *basis;                 /* for the present points, or NULL */
    double forgone;                     /* seconds that one would have saved on them so far */
    fundamental *made[REACH_STEPS + 1]; /* the last of each step of reach, for later calls */
    rim_scratch *scratch;
} fundamental_state;

static fundamental_state *state_of(const k_solver *solver)
{
    return solver->state[DBAR_METHOD_FUNDAMENTAL];
}

static bool was_asked_for(const k_solver *solver)
{
    return solver->asked == &fundamental_method;
}

static dbar_code reset(k_solver *solver)
{
    polar_grids *grids;
    TRY(polar_grids_require(solver, &grids));
    void **slot = &solver->state[DBAR_METHOD_FUNDAMENTAL];
    if (!*slot && !(*slot = calloc(1, sizeof(fundamental_state))))
        return FAIL_MEMORY();
    fundamental_state *state = *slot;
    state->basis = NULL;
    state->forgone = 0;
    state->scratch = state->scratch ? state->scratch : rim_scratch_create(grids->alone->loops);
    return state->scratch ? DBAR_OK : FAIL_MEMORY();
}

static dbar_code prepare(k_solver *solver, const point_set *points, const goal *aim)
{
    (void)points, (void)aim;
    return team_agree(&solver->work->ranks, reset(solver));
}

static void release(k_solver *solver)
{
    fundamental_state *state = state_of(solver);
    if (!state)
        return;
    for (int step = 0; step <= REACH_STEPS; step++)
        fundamental_destroy(state->made[step]);
    free(state->scratch);
    free(state);
}

static double conditions_seconds(const k_solver *solver, double abs_k)
{
    const potential_facts *facts = &solver->potential->facts;
    return rim_seconds(abs_k, (facts->sigma < 0) + (facts->error > 0),
                       polar_grids_seconds(solver, fmin(abs_k, rim_farthest)));
}

static fundamental_request request_for(const k_solver *solver, double reach)
{
    const dbar_options *options = &solver->work->options;
    return (fundamental_request){reach,
                                 solver->tol,
                                 options->nr,
                                 options->nphi,
                                 options->memory,
                                 (dbar_factor)options->factor,
                                 options->petsc_options};
}

static bool serves(const k_solver *solver, double abs_k)
{
    const fundamental_state *state = state_of(solver);
    return state && state->basis && abs_k <= state->basis->rim.reach;
}

static int step_of(double reach)
{
    return (int)ceil(reach * REACH_STEPS / rim_farthest);
}

/* On rank 0: the reach that is worth computing, or 0. */
static dbar_code choose_reach(k_solver *solver, const batch_sample *sample, double *reach)
{
    fundamental_state *state = state_of(solver);
    /* Asked for, it goes on as far as it has a digit to give. */
    double limit = was_asked_for(solver) ? rim_farthest : rim_reach(solver->tol);
    double largest = solver->farthest, saving = 0, cost;
    for (const float *abs_k = sample->abs_k; abs_k < sample->abs_k + sample->count; abs_k++) {
        largest = fmax(largest, *abs_k <= limit || was_asked_for(solver) ? *abs_k : 0);
        if (!was_asked_for(solver) && *abs_k >= 0 && *abs_k <= rim_useful_reach * limit)
            saving += sample->weight *
                      fmax(0, polar_grids_seconds(solver, *abs_k) - conditions_seconds(solver, *abs_k));
    }
    double wanted = fmin(limit, fmax(1, largest * reach_margin));
    wanted = was_asked_for(solver) ? step_of(wanted) * rim_farthest / REACH_STEPS : wanted;
    *reach = serves(solver, wanted) ? 0 : wanted;
    if (*reach == 0 || was_asked_for(solver))
        return DBAR_OK;
    *reach = 0;
    if (saving == 0)
        return DBAR_OK;
    fundamental_request request = request_for(solver, wanted);
    TRY(tau_size_seconds(solver->potential, &request, &cost));
    state->forgone += saving;
    *reach = state->forgone > cost ? wanted : 0;
    return DBAR_OK;
}

/* The sample may miss every item that is left to do, so a method that was asked for is set up regardless. */
static dbar_code prepare_batch(k_solver *solver, const batch_sample *sample)
{
    const team *ranks = &solver->work->ranks;
    fundamental_state *state = state_of(solver);
    double reach = 0;
    TRY(team_agree(ranks, ranks->rank == 0 ? choose_reach(solver, sample, &reach) : DBAR_OK));
    team_broadcast(ranks, 0, &reach, sizeof reach);
    if (reach == 0)
        return DBAR_OK;
    assert(step_of(reach) <= REACH_STEPS);
    fundamental **kept = &state->made[step_of(reach)];
    state->basis = NULL;
    state->forgone = 0;
    if (!*kept || (*kept)->rim.reach != reach) {
        fundamental_destroy(*kept);
        fundamental_request request = request_for(solver, reach);
        TRY(fundamental_create(ranks, solver->potential, &request, kept));
    }
    state->basis = *kept;
    return DBAR_OK;
}

static double seconds(const k_solver *solver, double abs_k)
{
    return was_asked_for(solver) || serves(solver, abs_k / rim_useful_reach)
               ? conditions_seconds(solver, abs_k)
               : polar_grids_seconds(solver, abs_k);
}

/* The rim knows nothing of the inside, so these two come from coarse grids. */
static dbar_code add_condition_and_sensitivity(k_solver *solver, double complex k, bool fields,
                                               outcome *result)
{
    const potential_facts *facts = &solver->potential->facts;
    polar_grids *grids = polar_grids_of(solver);
    double condition;
    TRY(polar_grids_condition(grids->alone, k, &condition));
    outcome coarse = {.sensitivity = 1};
    if (facts->error > 0 || facts->table.present)
        TRY(iterative_solve(grids->alone, k, &(goal){coarse_tol, fields}, condition, &grids->record,
                            &coarse));
    result->condition = (float)condition;
    result->sensitivity = coarse.sensitivity;
    return DBAR_OK;
}

static dbar_code solve(k_solver *solver, double complex k, double tol, outcome *result)
{
    const potential_facts *facts = &solver->potential->facts;
    const fundamental_state *state = state_of(solver);
    assert(state->basis);
    double share = potential_error_share(facts, sqrt(abs_squared(k)));
    rim_solve(&state->basis->rim, facts, k, allowed_error(facts, tol, 0, weak_sensitivity * share),
              state->scratch, result, NULL);
    result->sensitivity = (float)share;
    result->condition = NAN;
    bool kept = was_asked_for(solver) ? abs_squared(k) <= rim_farthest * rim_farthest
                                      : outcome_is_good_enough(facts, tol, result);
    return kept ? add_condition_and_sensitivity(solver, k, false, result) : DBAR_OK;
}

static dbar_code combine_basis(k_solver *solver, const fundamental *basis, double complex k, series phi[2],
                               outcome *result, double *peak)
{
    double complex inward[2 * RIM_MAX_MODES];
    series psi[2] = {{0}};
    double defect, error = 0;
    rim_solve(&basis->rim, &solver->potential->facts, k, 0, state_of(solver)->scratch, result, inward);
    dbar_code code = fundamental_combine(basis, inward, psi);
    if (!code)
        code = ring_fields_from_psi(psi, k, phi, &defect, peak);
    series_free(&psi[0]);
    series_free(&psi[1]);
    TRY(code);
    TRY(add_condition_and_sensitivity(solver, k, true, result));
    for (int n = 0; n < basis->rim.modes; n++)
        error += (cabs(inward[n]) + cabs(inward[basis->rim.modes + n])) * basis->basis_error[n];
    /* Errors in psi are largest against Phi where exp(kz) is least. */
    result->error =
        tau_field_margin * (error * exp(cabs(k)) + defect) * fmax(fmax(1, *peak), result->condition);
    return DBAR_OK;
}

static dbar_code fields(k_solver *solver, double complex k, const goal *aim, dbar_solution *solution,
                        outcome *result, double *peak)
{
    (void)aim;
    if (cabs(k) > rim_farthest)
        return FAIL(
            DBAR_ERROR_INPUT,
            "the fundamental solution has no digit left beyond |k| * radius = %g; use the iterative method",
            rim_farthest);
    const team *ranks = &solver->work->ranks;
    fundamental_request request = request_for(solver, fmax(1, cabs(k)));
    request.keep_basis = true;
    fundamental *basis;
    series *phi;
    TRY(team_agree(ranks, ring_fields_create(solution, &phi)));
    TRY(fundamental_create(ranks, solver->potential, &request, &basis));
    dbar_code code = ranks->rank == 0 ? combine_basis(solver, basis, k, phi, result, peak) : DBAR_OK;
    fundamental_destroy(basis);
    TRY(team_agree(ranks, code));
    return polar_grids_gather(ranks, phi);
}

static dbar_code resources(k_solver *solver, const point_set *points, const goal *aim,
                           solve_resources *needed)
{
    (void)points;
    return polar_grids_resources(solver, polar_grids_of(solver)->alone, false, &(point_set){0}, aim, needed);
}

const method fundamental_method = {.id = DBAR_METHOD_FUNDAMENTAL,
                                   .geometry = GEOMETRY_RINGS,
                                   .automatic = true,
                                   .needs_mpi = true,
                                   .is_limited = true,
                                   .prepare = prepare,
                                   .prepare_batch = prepare_batch,
                                   .serves = serves,
                                   .seconds = seconds,
                                   .solve = solve,
                                   .fields = fields,
                                   .resources = resources,
                                   .release = release};
