#include "polar/iterative.h"

#include <string.h>

#include "base/error.h"

enum { MAX_GRIDS = 8, RADIAL = 0, ANGULAR = 1 };

/* When to refine, and how far. These decide the work; whatever they decide, the estimate holds. */
static const double largest_trial = 5e5; /* points */
static const double most_work = 4e8;     /* points times products, beyond which a grid is not refined */
static const double most_growth = 8, always_affordable = 3e5; /* of the first grid's points; and points */
static const double field_accuracy = 0.01; /* fields and graded grids need tails this much smaller */
static const double hard_condition = 10;   /* from here on, the dual problem is solved */
static const double dual_within = 100;     /* but only if the grid is within this factor of its aim */
static const double continue_within = 8;   /* and GMRES goes on, for sharper tails, within this */
static const double bearable_tail = 0.125; /* of the aim, for all panels in one direction */
static const double growth_for_each_digit = 0.08;
static const double least_gain = 0.25, noise_within = 100; /* less gain than this, near rounding, is noise */
static const double slow_centre_gain = 0.05; /* of the central panel's tail, from a fifth more radii */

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
    return workspace_resolution(space, abs_k, first_accuracy(space, aim) * (aim->fields ? field_accuracy : 1),
                                false, plan);
}

/* An error in Phi1 reaches R through q times the dual Phi1, and one in Phi2 through q times the dual Phi2
 * and through the quadrature. The errors oscillate, so most of them cancel. */
static void propagate_tails(const workspace *space, const iterative_record *record, const goal *aim,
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
        double share = fmax(envelope->mass / fmax(facts->mass, DBL_MIN), least_panel_share * ring->outer);
        double first = share * facts->mass * (1 + error->dual_deviation);
        double second = share * (quadrature_gain + facts->mass * fmax(primal->second, error->dual_deviation));
        if (aim->fields)
            first = second = field_tail_gain * (1 + error->dual_deviation);
        double *tail = error->tail[mesh->first + i];
        tail[RADIAL] = first * primal->tail[1][i].radial + second * primal->tail[0][i].radial;
        tail[ANGULAR] = first * primal->tail[1][i].angular + second * primal->tail[0][i].angular;
        double relative =
            (primal->tail[0][i].angular + primal->tail[1][i].angular) / (primal->second + DBL_MIN);
        /* In a field, a high mode is largest at the panel's edge. */
        tail[ANGULAR] *= aim->fields ? sqrt(mesh->ring[i].nphi / 4.0)
                                     : fmax(least_angular_gain, fmin(1, angular_tail_gain * relative));
        tail[RADIAL] *= aim->fields ? 1 : fmin(1, radial_tail_gain / mesh->ring[i].nr);
        double folded[2];
        resolution_folded(&record->plan, mesh->first + i, error->abs_k, folded);
        for (int direction = RADIAL; direction <= ANGULAR; direction++)
            tail[direction] +=
                lost_and_folded * error->sensitivity * series_ring_area(ring) * folded[direction];
    }
    grid_sum(mesh, error->tail[0], 2 * panels->q.count);
    error->grid = 0;
    for (int i = 0; i < panels->q.count; i++)
        error->grid += error->tail[i][RADIAL] + error->tail[i][ANGULAR];
}

static void assess(const workspace *space, const iterative_record *record, const goal *aim, estimate *error)
{
    const potential_facts *facts = &space->potential->facts;
    double peak = record->peak,
           second = second_field_peak * fmax(record->primal.second, error->dual_deviation);
    double square = peak * error->dual_peak;
    error->sensitivity = square + fmin(second * second, square);
    error->rounding =
        aim->fields ? field_rounding(facts->mass, square)
                    : iteration_rounding(facts->mass, facts->strength, record->primal.deviation, square);
    error->stopping = record->primal.error;
    error->allowed =
        allowed_error(facts, aim->tol, aim->fields ? fmax(1, peak) : cabs(error->value), error->sensitivity);
    propagate_tails(space, record, aim, error);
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
    gmres_request request = {stopping_share * first_accuracy(space, aim), aim->fields, 0, VECTOR_SOLUTION};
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
    bool hard = (primal->deviation > 1 || condition > hard_condition) && !primal->exhausted;
    if (hard && error->grid < dual_within * fmax(error->allowed, error->rounding)) {
        request.accuracy *= dual_stopping_share;
        TRY(solve_dual(space, k, request, record, error));
        request.dual_deviation = error->dual_deviation = fmax(error->dual_deviation, request.dual_deviation);
    } else if (error->grid + error->stopping <= error->allowed ||
               error->grid > continue_within * error->allowed || primal->products < 4) {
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
    double bearable = bearable_tail * fmax(error->allowed, error->rounding) / count,
           before = resolution_points(plan);
    for (int i = 0; i < count; i++)
        for (int direction = RADIAL; direction <= ANGULAR; direction++) {
            int *size = direction == RADIAL ? &plan->size[i].nr : &plan->size[i].nphi;
            bool fixed = direction == RADIAL ? space->options.nr : space->options.nphi;
            double excess = error->tail[i][direction] / bearable;
            if (!fixed && excess > 1)
                *size += 1 + (int)(fmin(1, growth_for_each_digit * log10(excess)) *
                                   fmin(*size, 200 + 0.2 * *size));
        }
    resolution_round(plan);
    return resolution_points(plan) > before;
}

/* The estimate is linear, and means nothing once amplified rounding is as large as the solution. */
static bool is_lost_in_rounding(const workspace *space, const estimate *error)
{
    return error->rounding > first_order_limit * fmax(1, space->potential->facts.mass);
}

static void conclude(const workspace *space, const iterative_record *record, const estimate *error,
                     outcome *result)
{
    const potential_facts *facts = &space->potential->facts;
    double rounding = error->rounding + dual_mismatch_gain * error->mismatch;
    result->value = facts->sigma * error->value;
    result->error = error->grid + error->stopping + rounding;
    result->sensitivity = (float)fmin(error->sensitivity, FLT_MAX);
    result->cause = record->primal.exhausted                                  ? DBAR_STATUS_NOT_CONVERGED
                    : error->grid > fmax(10 * rounding, 0.5 * error->allowed) ? DBAR_STATUS_UNRESOLVED
                                                                              : DBAR_STATUS_ROUNDING;
    if (record->primal.exhausted || is_lost_in_rounding(space, error))
        result->error += largest_r_over_mass * facts->mass + cabs(result->value);
    if (!isfinite(result->error) || !is_finite_complex(result->value))
        result->error = INFINITY;
}

/* Starts from record->plan, and refines it until the tolerance is met or nothing more can be gained. */
static dbar_code solve_and_refine(workspace *space, double complex k, const goal *aim, double condition,
                                  iterative_record *record, estimate *error)
{
    resolution *plan = &record->plan;
    double most_points = fmax(most_growth * resolution_points(plan), always_affordable),
           centre_before = INFINITY, before = INFINITY;
    for (record->grids = 1;; record->grids++) {
        TRY(solve_on_grid(space, k, aim, condition, record, error));
        if (error->grid + error->stopping + error->rounding <= error->allowed || record->grids == MAX_GRIDS ||
            error->grid < least_gain * error->rounding || record->primal.exhausted || !isfinite(error->grid))
            return DBAR_OK;
        bool noise = error->grid > least_gain * before && error->grid < noise_within * error->rounding;
        if (noise || is_lost_in_rounding(space, error) ||
            record->primal.products * resolution_points(plan) > most_work)
            return DBAR_OK;
        before = error->grid;
        resolution next = *plan;
        /* A slow tail on the central disk means that q is singular at the origin, as cos(phi) is. */
        double centre = error->tail[0][RADIAL];
        if (centre > slow_centre_gain * centre_before && centre > least_gain * error->grid &&
            centre > noise_within * error->rounding && !plan->panels->graded && !space->options.nr &&
            !space->options.nphi)
            TRY(workspace_resolution(space, cabs(k), field_accuracy * error->allowed, true, &next));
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
