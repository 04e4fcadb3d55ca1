/* The solver's decisions for a set of points: which methods to get ready, and how to group the ranks. */
#include <stdlib.h>

#include "base/error.h"
#include "distributed/direct.h"
#include "distributed/peers.h"
#include "methods/solver.h"

static double iteration_cost(const k_solver *solver, double abs_k)
{
    const potential_facts *facts = &solver->potential->facts;
    double digits = log(solver->tol) / log(1e-12), strength = facts->strength;
    double products =
        1.5 + digits * (4.5 + 3.5 * strength) / (1 + 0.8 * log1p(abs_k / (2 + strength * strength)));
    double points = resolution_guess_points(solver->potential, abs_k) * (0.5 + 0.5 * digits);
    double each = (points < 2e4 ? 14e-9 : points < 5e5 ? 20e-9 : 32e-9) * (1 + 0.04 * products);
    return (1e-6 + points * each) * products * (facts->sigma < 0 ? 1.5 : 1);
}

static double rim_cost(const k_solver *solver, double abs_k)
{
    const potential_facts *facts = &solver->potential->facts;
    double modes = 7 + 2.5 * abs_k, gauges = (facts->sigma < 0) + (facts->error > 0);
    return 2e-6 + 1e-8 * modes * modes * (5 + 0.5 * modes) + 0.25 * gauges * iteration_cost(solver, abs_k);
}

double solver_cost(const k_solver *solver, double abs_k)
{
    dbar_method method = solver->work->choices.method;
    if (abs_k >= solver->handover)
        return 5e-7 * solver->potential->q.count;
    if (method == DBAR_METHOD_FUNDAMENTAL || (solver->basis && abs_k <= 0.88 * solver->basis->rim.reach))
        return rim_cost(solver, fmin(abs_k, 20));
    double points = resolution_guess_points(solver->potential, abs_k);
    return iteration_cost(solver, abs_k) +
           (method == DBAR_METHOD_DIRECT ? points * points * (3e-8 + 7e-11 * points) : 0);
}

fundamental_request solver_fundamental_request(const k_solver *solver, double reach)
{
    const settings *choices = &solver->work->choices;
    return (fundamental_request){reach,           solver->tol,        choices->nr,       choices->nphi,
                                 choices->memory, choices->factoring, choices->arguments};
}

/* On rank 0: the reach that is worth computing, or 0. */
static dbar_code choose_reach(k_solver *solver, const float *abs_k, size_t count, double weight,
                              double *reach)
{
    bool forced = solver->work->choices.method == DBAR_METHOD_FUNDAMENTAL;
    double limit = rim_reach(solver->tol), largest = -1, saving = 0, cost;
    for (size_t i = 0; i < count; i++)
        if (abs_k[i] >= 0 && (forced || abs_k[i] <= limit)) {
            largest = fmax(largest, abs_k[i]);
            if (!forced && abs_k[i] <= 0.88 * limit)
                saving += weight * fmax(0, iteration_cost(solver, abs_k[i]) - rim_cost(solver, abs_k[i]));
        }
    /* Forced, it goes on as far as it has a digit to give. */
    *reach = fmin(forced ? RIM_FARTHEST : limit, fmax(1, fmax(largest, solver->farthest) * 1.02));
    if (largest < 0 || (solver->basis && solver->basis->rim.reach >= *reach)) {
        *reach = 0;
        return DBAR_OK;
    }
    solver->forgone += saving;
    if (forced)
        return DBAR_OK;
    fundamental_request request = solver_fundamental_request(solver, *reach);
    TRY(fundamental_cost(solver->potential, &request, &cost));
    *reach = solver->forgone > cost ? *reach : 0;
    return DBAR_OK;
}

dbar_code solver_weigh_fundamental(k_solver *solver, const float *abs_k, size_t count, double weight)
{
    const team *ranks = &solver->work->ranks;
    dbar_method method = solver->work->choices.method;
    if (!ranks->has_comm || (method != DBAR_METHOD_AUTO && method != DBAR_METHOD_FUNDAMENTAL))
        return DBAR_OK;
    double reach = 0;
    TRY(team_agree(ranks, ranks->rank == 0 ? choose_reach(solver, abs_k, count, weight, &reach) : DBAR_OK));
    team_broadcast(ranks, 0, &reach, sizeof reach);
    if (reach == 0)
        return DBAR_OK;
    fundamental_destroy(solver->basis);
    solver->forgone = 0;
    fundamental_request request = solver_fundamental_request(solver, reach);
    return fundamental_create(ranks, solver->potential, &request, &solver->basis);
}

/* Whether to spend the solves that calibration takes. */
static bool calibration_repays(const k_solver *solver, const point_set *points, double from)
{
    double cost = 24 * iteration_cost(solver, asymptotic_calibration_size(solver->formula)), saving = 0;
    uint64_t stride = points_stride(points->count, 4096);
    for (uint64_t block = 0; block * stride < points->count; block++) {
        double abs_k = cabs(points_at(points, points_sample(points->count, stride, block))) *
                       solver->potential->facts.radius;
        saving += abs_k >= from ? (double)stride * iteration_cost(solver, abs_k) : 0;
    }
    return cost < 0.25 || saving + iteration_cost(solver, solver->farthest) > cost;
}

static dbar_code prepare_formula(k_solver *solver, const point_set *points)
{
    const settings *choices = &solver->work->choices;
    const team *ranks = &solver->work->ranks;
    bool forced = choices->method == DBAR_METHOD_ASYMPTOTIC;
    if (!forced && (choices->method != DBAR_METHOD_AUTO || choices->nr || choices->nphi ||
                    solver->farthest < asymptotic_valid_from(solver->potential)))
        return DBAR_OK;
    if (!solver->formula)
        TRY(team_agree(ranks, asymptotic_create(solver->solo, &solver->formula)));
    asymptotic *formula = solver->formula;
    double accuracy = forced ? INFINITY : allowed_error(&solver->potential->facts, solver->tol, 0, 2);
    double from = asymptotic_handover(formula, accuracy);
    bool wanted = solver->farthest >= from && (forced || calibration_repays(solver, points, from));
    team_broadcast(ranks, 0, &wanted, sizeof wanted);
    if (wanted && !formula->calibrated)
        TRY(team_agree(ranks, asymptotic_calibrate(formula, solver->solo, solver->record)));
    solver->handover = formula->calibrated ? asymptotic_handover(formula, accuracy) : INFINITY;
    team_max(ranks, &solver->handover, 1);
    return DBAR_OK;
}

static dbar_code form_groups(k_solver *solver, int abs_k)
{
    const settings *choices = &solver->work->choices;
    const team *ranks = &solver->work->ranks;
    if (abs_k == solver->group_size)
        return DBAR_OK;
    solver_disband(solver);
    int64_t groups = ranks->size / MAX(1, abs_k);
    solver->group = team_split(ranks, (int)(ranks->rank * groups / MAX(1, ranks->size)));
    solver->leaders = team_split(ranks, solver->group.rank == 0 ? 0 : -1);
    dbar_code code = DBAR_OK;
    if (solver->group.size > 1 && choices->method != DBAR_METHOD_DIRECT)
        code = peers_create(&solver->group, &solver->peers);
    workspace_options options = {choices->nr, choices->nphi, choices->memory, solver->peers};
    TRY(team_agree(ranks, code ? code : workspace_create(solver->potential, &options, &solver->space)));
    solver->group_size = abs_k;
    return DBAR_OK;
}

static dbar_code too_large(const k_solver *solver, double abs_k, double bytes)
{
    const settings *choices = &solver->work->choices;
    double radius = solver->potential->facts.radius;
    return FAIL(DBAR_ERROR_INPUT,
                "|k| = %.6g needs about %.3g GB of memory, and a rank has %.3g GB; spread one k over more "
                "ranks on more nodes, lower |k|, or use the asymptotic method%s",
                abs_k / radius, 1e-9 * bytes, 1e-9 * choices->memory,
                choices->method == DBAR_METHOD_ITERATIVE || choices->method == DBAR_METHOD_DIRECT
                    ? ""
                    : ", whose estimate does not hold or meet this tolerance there");
}

double solver_largest_size(const k_solver *solver, const point_set *points, const goal *aim)
{
    double radius = solver->potential->facts.radius;
    if (solver->work->choices.method == DBAR_METHOD_FUNDAMENTAL)
        return 0;
    return radius * points_largest(points, aim->fields ? INFINITY : solver->handover / radius);
}

/* Every group must be able to hold the largest grid. */
static dbar_code check_memory(k_solver *solver, double abs_k, const goal *aim)
{
    const settings *choices = &solver->work->choices;
    resolution plan;
    TRY(iterative_first_resolution(solver->space, abs_k, aim, &plan));
    if (choices->method == DBAR_METHOD_DIRECT)
        return direct_check_memory(&plan, solver->group.size, choices->memory);
    double bytes = workspace_bytes(solver->space, &plan);
    return bytes <= choices->memory ? DBAR_OK : too_large(solver, abs_k, bytes * solver->group.size);
}

dbar_code solver_prepare(k_solver *solver, const point_set *points, const goal *aim)
{
    const settings *choices = &solver->work->choices;
    const team *ranks = &solver->work->ranks;
    solver->farthest = solver->potential->facts.radius * points_largest(points, INFINITY);
    if (!aim->fields)
        TRY(prepare_formula(solver, points));
    double abs_k = solver_largest_size(solver, points, aim),
           least = 70 * resolution_guess_points(solver->potential, abs_k);
    int most = MIN(ranks->size, MAX_PEERS / 2), group = choices->ranks_per_k;
    if (abs_k > 1e6 || (!choices->nr && least > 2 * most * choices->memory))
        return too_large(solver, abs_k, 1.5 * least);
    if (group == 0 && choices->method == DBAR_METHOD_DIRECT)
        group = ranks->size;
    bool free_choice = group == 0;
    for (group = MAX(group, 1);; group = MIN(most, group + 1 + group / 4)) {
        TRY(form_groups(solver, group));
        solver->space->many = (double)(points->rows * points->columns) > 200 + 10 * fmin(abs_k, 200);
        dbar_code code = team_agree(ranks, check_memory(solver, abs_k, aim));
        if (code != DBAR_ERROR_INPUT || !free_choice || group == most)
            return code;
    }
}
