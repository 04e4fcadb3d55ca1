#include "polar/iterative.h"

#include <string.h>

#include "base/error.h"

enum { MAX_GRIDS = 8, RADIAL = 0, ANGULAR = 1 };

static const double largest_trial = 5e5; /* points */
static const double most_work = 4e8;     /* points times products, beyond which a grid is not refined */

/* The parts of the error estimate on one grid. */
typedef struct estimate {
    double abs_k; /* |k| */
    double complex value;
    double tail[GRID_MAX_PANELS][2], grid; /* from truncation: by panel and direction, and in all */
    double stopping, rounding;
    double dual_peak, dual_deviation, mismatch;
    double sensitivity, allowed;
} estimate;

static double first_accuracy(const workspace *space, const goal *aim)
{
    const potential_facts *facts = &space->potential->facts;
    return allowed_error(facts, aim->tol, aim->fields, 1);
}

dbar_code iterative_first_resolution(workspace *space, double abs_k, const goal *aim, resolution *plan)
{
    return workspace_resolution(space, abs_k, first_accuracy(space, aim) * (aim->fields ? 0.01 : 1), false,
                                plan);
}

/* An error in Phi1 reaches R through q times the dual Phi1, and one in Phi2 through q times the dual Phi2
 * and through the quadrature. The errors oscillate, so most of them cancel. A lost Chebyshev term leaves up
 * to about 2 / nr of itself. A lost Fourier mode meets only the dual's own tail, and leaves up to about 40
 * times that tail's relative size. The factors below exceed both several times. */
static void weigh_tails(const workspace *space, const iterative_record *record, const goal *aim,
                        estimate *error)
{
    const potential_facts *facts = &space->potential->facts;
    const grid *mesh = space->mesh;
    const partition *panels = record->plan.panels;
    const gmres_result *primal = &record->primal;
    memset(error->tail, 0, panels->q.count * sizeof *error->tail);
    for (int i = 0; i < mesh->count; i++) {
        const series_ring *ring = &panels->q.ring[mesh->first + i];
        const panel_envelope *envelope = &panels->envelope[mesh->first + i];
        double share = fmax(envelope->mass / fmax(facts->mass, DBL_MIN), 0.25 * ring->outer);
        double first = share * facts->mass * (1 + error->dual_deviation);
        double second = share * (0.05 + facts->mass * fmax(primal->second, error->dual_deviation));
        if (aim->fields)
            first = second = 8 * (1 + error->dual_deviation);
        double *tail = error->tail[mesh->first + i];
        tail[RADIAL] = first * primal->tail[1][i].radial + second * primal->tail[0][i].radial;
        tail[ANGULAR] = first * primal->tail[1][i].angular + second * primal->tail[0][i].angular;
        double relative =
            (primal->tail[0][i].angular + primal->tail[1][i].angular) / (primal->second + DBL_MIN);
        /* In a field, a high mode is largest at the panel's edge. */
        tail[ANGULAR] *= aim->fields ? sqrt(mesh->ring[i].nphi / 4.0) : fmax(3e-3, fmin(1, 1e3 * relative));
        tail[RADIAL] *= aim->fields ? 1 : fmin(1, 16.0 / mesh->ring[i].nr);
        double folded[2];
        resolution_folded(&record->plan, mesh->first + i, error->abs_k, folded);
        for (int direction = RADIAL; direction <= ANGULAR; direction++)
            tail[direction] += 2 * error->sensitivity * series_ring_area(ring) * folded[direction];
    }
    grid_sum(mesh, error->tail[0], 2 * panels->q.count);
    error->grid = 0;
    for (int i = 0; i < panels->q.count; i++)
        error->grid += error->tail[i][RADIAL] + error->tail[i][ANGULAR];
}

static void assess(const workspace *space, const iterative_record *record, const goal *aim, estimate *error)
{
    const potential_facts *facts = &space->potential->facts;
    double peak = record->peak, second = 2 * fmax(record->primal.second, error->dual_deviation);
    double square = peak * error->dual_peak;
    error->sensitivity = square + fmin(second * second, square);
    /* Rounding in each product acts like a relative change of q, and that moves R by about max|Phi1|^2. */
    double nonlinear =
        (3 + facts->strength * fmax(0.5, facts->strength / 30)) * fmin(1, 2 * record->primal.deviation);
    error->rounding = DBL_EPSILON * ((6 + nonlinear) * facts->mass +
                                     fmin(1, facts->mass) * (2 * fmin(square, 100) + 0.25 * square));
    if (aim->fields)
        error->rounding = DBL_EPSILON * 16 * (2 + facts->mass) * square;
    error->stopping = record->primal.error;
    error->allowed =
        allowed_error(facts, aim->tol, aim->fields ? fmax(1, peak) : cabs(error->value), error->sensitivity);
    weigh_tails(space, record, aim, error);
}

/* The dual problem has the same R. Solving it shows how far errors are amplified, and has rounding and
 * truncation errors of its own. */
static dbar_code solve_dual(workspace *space, double complex k, gmres_request request,
                            iterative_record *record, estimate *error)
{
    double *weight = space->vector[VECTOR_WEIGHT], amplification = space->arnoldi->largest;
    request.target = VECTOR_DUAL;
    request.dual_deviation = record->primal.deviation;
    grid_set_weight(space->mesh, k, true, weight);
    TRY(gmres_solve(space, &request, &record->dual));
    double complex value =
        grid_integral_for_r(space->mesh, weight, space->vector[VECTOR_DUAL], &error->dual_peak);
    error->value = conj(value);
    error->dual_deviation = record->dual.deviation;
    grid_set_weight(space->mesh, k, false, weight);
    space->arnoldi->largest = amplification;
    return DBAR_OK;
}

static dbar_code solve_on_grid(workspace *space, double complex k, const goal *aim, double condition,
                               iterative_record *record, estimate *error)
{
    TRY(workspace_use(space, &record->plan));
    double *weight = space->vector[VECTOR_WEIGHT];
    gmres_result *primal = &record->primal;
    gmres_request request = {0.6 * first_accuracy(space, aim), aim->fields, 0, VECTOR_SOLUTION};
    if (aim->fields && condition > 1)
        request.dual_deviation = condition;
    grid_set_weight(space->mesh, k, false, weight);
    TRY(gmres_solve(space, &request, primal));
    double complex value =
        grid_integral_for_r(space->mesh, weight, space->vector[VECTOR_SOLUTION], &record->peak);
    error->abs_k = sqrt(abs_squared(k));
    error->value = value;
    error->dual_peak = record->peak;
    error->dual_deviation = fmax(primal->deviation, request.dual_deviation);
    error->mismatch = 0;
    assess(space, record, aim, error);
    bool hard = (primal->deviation > 1 || condition > 10) && !primal->exhausted;
    if (hard && error->grid < 100 * fmax(error->allowed, error->rounding)) {
        request.accuracy *= 0.1;
        TRY(solve_dual(space, k, request, record, error));
        request.dual_deviation = error->dual_deviation = fmax(error->dual_deviation, request.dual_deviation);
    } else if (error->grid + error->stopping <= error->allowed || error->grid > 8 * error->allowed ||
               primal->products < 4) {
        return DBAR_OK;
    }
    double complex other = error->value;
    TRY(gmres_continue(space, &request, primal));
    error->value = grid_integral_for_r(space->mesh, weight, space->vector[VECTOR_SOLUTION], &record->peak);
    error->mismatch = hard ? cabs(error->value - other) : 0;
    if (aim->fields && condition > 1)
        error->dual_peak = fmax(error->dual_peak, condition);
    assess(space, record, aim, error);
    return DBAR_OK;
}

/* Enlarges the panels whose tails matter, the more the further off they are. */
static bool refine(const workspace *space, const estimate *error, resolution *plan)
{
    int count = plan->panels->q.count;
    double bearable = fmax(error->allowed, error->rounding) / (8 * count), before = resolution_points(plan);
    for (int i = 0; i < count; i++)
        for (int direction = RADIAL; direction <= ANGULAR; direction++) {
            int *size = direction == RADIAL ? &plan->size[i].nr : &plan->size[i].nphi;
            bool fixed = direction == RADIAL ? space->options.nr : space->options.nphi;
            double excess = error->tail[i][direction] / bearable;
            if (!fixed && excess > 1)
                *size += 1 + (int)(fmin(1, 0.08 * log10(excess)) * fmin(*size, 200 + 0.2 * *size));
        }
    resolution_round(plan);
    return resolution_points(plan) > before;
}

/* The estimate is linear, and means nothing once amplified rounding is as large as the solution. */
static bool is_swamped(const workspace *space, const estimate *error)
{
    return error->rounding > 0.01 * fmax(1, space->potential->facts.mass);
}

static void conclude(const workspace *space, const iterative_record *record, const estimate *error,
                     outcome *result)
{
    const potential_facts *facts = &space->potential->facts;
    double rounding = error->rounding + 2 * error->mismatch;
    result->value = facts->sigma * error->value;
    result->error = error->grid + error->stopping + rounding;
    result->sensitivity = (float)fmin(error->sensitivity, FLT_MAX);
    result->cause = record->primal.exhausted                                  ? DBAR_STATUS_NOT_CONVERGED
                    : error->grid > fmax(10 * rounding, 0.5 * error->allowed) ? DBAR_STATUS_UNRESOLVED
                                                                              : DBAR_STATUS_ROUNDING;
    if (record->primal.exhausted || is_swamped(space, error))
        result->error += 4 * facts->mass + cabs(result->value);
    if (!isfinite(result->error) || !is_finite_complex(result->value))
        result->error = INFINITY;
}

/* Starts from record->plan, and refines it until the tolerance is met or nothing more can be gained. */
static dbar_code solve_and_refine(workspace *space, double complex k, const goal *aim, double condition,
                                  iterative_record *record, estimate *error)
{
    resolution *plan = &record->plan;
    double most_points = fmax(8 * resolution_points(plan), 3e5), centre_before = INFINITY, before = INFINITY;
    for (record->grids = 1;; record->grids++) {
        TRY(solve_on_grid(space, k, aim, condition, record, error));
        if (error->grid + error->stopping + error->rounding <= error->allowed || record->grids == MAX_GRIDS ||
            error->grid < 0.25 * error->rounding || record->primal.exhausted || !isfinite(error->grid))
            return DBAR_OK;
        bool noise = error->grid > 0.25 * before && error->grid < 100 * error->rounding;
        if (noise || is_swamped(space, error) ||
            record->primal.products * resolution_points(plan) > most_work)
            return DBAR_OK;
        before = error->grid;
        resolution next = *plan;
        /* A slow tail on the central disk means that q is singular at the origin, as cos(phi) is. */
        double centre = error->tail[0][RADIAL];
        if (centre > 0.05 * centre_before && centre > 0.25 * error->grid && centre > 100 * error->rounding &&
            !plan->panels->graded && !space->options.nr && !space->options.nphi)
            TRY(workspace_resolution(space, cabs(k), 0.01 * error->allowed, true, &next));
        else if (!refine(space, error, &next))
            return DBAR_OK;
        if (resolution_points(&next) > most_points || workspace_bytes(space, &next) > space->options.memory)
            return DBAR_OK;
        centre_before = next.size[0].nr >= 1.2 * plan->size[0].nr ? centre : INFINITY;
        *plan = next;
    }
}

/* Where the prediction falls short, every k would pay for the refinement. A trial at one fixed k of the level
 * pays once, and unlike a memory of earlier solves it gives every rank the same grid. */
static dbar_code resolution_from_trial(workspace *space, double abs_k, const goal *aim,
                                       iterative_record *record, estimate *error)
{
    if (workspace_recall(space, abs_k, aim->tol, &record->plan))
        return DBAR_OK;
    goal stricter = {0.5 * aim->tol};
    TRY(solve_and_refine(space, workspace_level_top(abs_k) * CMPLX(0.8, 0.6), &stricter, NAN, record, error));
    return workspace_learn(space, abs_k, aim->tol, &record->plan);
}

dbar_code iterative_solve(workspace *space, double complex k, const goal *aim, double condition,
                          iterative_record *record, outcome *result)
{
    estimate error;
    double abs_k = sqrt(abs_squared(k));
    TRY(iterative_first_resolution(space, abs_k, aim, &record->plan));
    if (space->many && !aim->fields && resolution_points(&record->plan) < largest_trial)
        TRY(resolution_from_trial(space, abs_k, aim, record, &error));
    TRY(solve_and_refine(space, k, aim, condition, record, &error));
    *result = (outcome){.condition = (float)condition, .method = DBAR_METHOD_ITERATIVE};
    conclude(space, record, &error, result);
    return DBAR_OK;
}
