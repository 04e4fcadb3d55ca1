/* The asymptotic method: a formula for large |k|, which takes over where its estimate meets the tolerance. */
#include "polar/asymptotic.h"

#include "base/options.h"
#include "base/system.h"
#include "methods/polar_grids.h"
#include "model/costs.h"

enum { SAMPLED_POINTS = 4096 };

/* The bound below the formula's range is its distance from a solve, rounded up. */
static const double distance_margin = 1.01;

static bool was_asked_for(const k_solver *solver)
{
    return solver->asked == &asymptotic_method;
}

/* Whether to spend the solves that calibration takes. */
static bool calibration_repays(const k_solver *solver, const asymptotic *formula, const point_set *points,
                               double from)
{
    double cost = calibration_solves * polar_grids_seconds(solver, asymptotic_calibration_k(formula)),
           saving = 0;
    uint64_t stride = points_stride(points->count, SAMPLED_POINTS);
    for (uint64_t block = 0; block * stride < points->count; block++) {
        double abs_k = cabs(points_at(points, points_sample(points->count, stride, block))) *
                       solver->potential->facts.radius;
        saving += abs_k >= from ? (double)stride * polar_grids_seconds(solver, abs_k) : 0;
    }
    return cost < negligible_seconds || saving + polar_grids_seconds(solver, solver->farthest) > cost;
}

static dbar_code require_formula(k_solver *solver)
{
    polar_grids *grids;
    TRY(polar_grids_require(solver, &grids));
    asymptotic *formula = solver->state[DBAR_METHOD_ASYMPTOTIC];
    dbar_code code = formula ? DBAR_OK : asymptotic_create(grids->alone, &formula);
    solver->state[DBAR_METHOD_ASYMPTOTIC] = formula;
    return code;
}

/* A calibration that an earlier call paid for is used only where this one would have made it too. */
static dbar_code choose_range(k_solver *solver, const point_set *points)
{
    const team *ranks = &solver->work->ranks;
    TRY(team_agree(ranks, require_formula(solver)));
    asymptotic *formula = solver->state[DBAR_METHOD_ASYMPTOTIC];
    polar_grids *grids = polar_grids_of(solver);
    double accuracy = was_asked_for(solver)
                          ? INFINITY
                          : allowed_error(&solver->potential->facts, solver->tol, 0, weak_sensitivity);
    double least = asymptotic_handover(formula, accuracy, false);
    bool wanted = solver->farthest >= least &&
                  (was_asked_for(solver) || calibration_repays(solver, formula, points, least));
    team_broadcast(ranks, 0, &wanted, sizeof wanted);
    if (!wanted)
        return DBAR_OK;
    TRY(team_agree(ranks, formula->calibrated ? DBAR_OK
                                              : asymptotic_calibrate(formula, grids->alone, &grids->record)));
    solver->formula_from = asymptotic_handover(formula, accuracy, true);
    team_max(ranks, &solver->formula_from, 1);
    return DBAR_OK;
}

static dbar_code prepare(k_solver *solver, const point_set *points, const goal *aim)
{
    const dbar_options *options = &solver->work->options;
    if (was_asked_for(solver)) {
        TRY(choose_range(solver, points));
        return iterative_method.prepare(solver, points, aim);
    }
    bool may_serve = !aim->fields && !options->nr && !options->nphi &&
                     solver->farthest >= asymptotic_valid_from(solver->potential);
    return may_serve ? choose_range(solver, points) : DBAR_OK;
}

static void release(k_solver *solver)
{
    asymptotic_destroy(solver->state[DBAR_METHOD_ASYMPTOTIC]);
}

static bool serves(const k_solver *solver, double abs_k)
{
    return abs_k >= solver->formula_from;
}

static double seconds(const k_solver *solver, double abs_k)
{
    return serves(solver, abs_k) ? formula_circle_seconds * potential_rings(solver->potential)->count
                                 : polar_grids_seconds(solver, abs_k);
}

/* Below the range of its estimate, the formula's error is found by solving. */
static dbar_code solve(k_solver *solver, double complex k, double tol, outcome *result)
{
    asymptotic_value(solver->state[DBAR_METHOD_ASYMPTOTIC], k, result);
    if (serves(solver, sqrt(abs_squared(k))))
        return DBAR_OK;
    outcome solved;
    TRY(solver_solve_by(solver, &iterative_method, k, tol, &solved));
    result->error = distance_margin * cabs(result->value - solved.value) + solved.error;
    result->sensitivity = solved.sensitivity;
    result->condition = solved.condition;
    return DBAR_OK;
}

static dbar_code resources(k_solver *solver, const point_set *points, const goal *aim,
                           solve_resources *needed)
{
    return iterative_method.resources(solver, points, aim, needed);
}

const method asymptotic_method = {.id = DBAR_METHOD_ASYMPTOTIC,
                                  .geometry = GEOMETRY_RINGS,
                                  .automatic = true,
                                  .is_formula = true,
                                  .is_limited = true,
                                  .prepare = prepare,
                                  .serves = serves,
                                  .seconds = seconds,
                                  .solve = solve,
                                  .resources = resources,
                                  .release = release};

dbar_code dbar_asymptotic_formula(const dbar_potential *potential, size_t count, const dbar_complex *k,
                                  dbar_complex *R)
{
    REQUIRE(potential && (count == 0 || (k && R)));
    workspace *space;
    asymptotic *formula = NULL;
    TRY(workspace_create(potential, &(workspace_options){.memory = system_memory(1)}, &space));
    dbar_code code = asymptotic_create(space, &formula);
    for (size_t i = 0; !code && i < count; i++) {
        outcome result;
        asymptotic_value(formula, k[i] * potential->facts.radius, &result);
        R[i] = potential->facts.radius * result.value * potential_centre_phase(&potential->facts, k[i]);
    }
    asymptotic_destroy(formula);
    workspace_destroy(space);
    return code;
}
