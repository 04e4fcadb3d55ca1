#include "sweep/far_field.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/hash.h"

enum { PROBES = 3, INNER_CHECKS = 6, CHECKS = INNER_CHECKS + 2, MOST_ATTEMPTS = 4, MOST_OCTAVES = 14 };

/* The checks beyond the farthest node, as multiples of it; a single ray has only the first. */
static const double outer_checks[] = {1.3, 1.8};

/* The probes lie this far apart, so that they meet the rim's wave at different phases. */
static const double probe_step = 0.6;

typedef enum far_state { FAR_NEW, FAR_PROBING, FAR_FITTING, FAR_DONE } far_state;

/* One fit: for all angles, or for one ray. */
typedef struct far_fit {
    wave_plan plan;
    bool on_ray;
    ray_set rays;
    far_state state;
    int attempts;
} far_fit;

typedef struct far_field {
    polar_cover *cover;
    far_fit *fits;
    int count;
} far_field;

static circle circle_at(const polar_cover *cover, const far_fit *self, double abs_k, ray_set rays)
{
    return (circle){abs_k, wave_plan_tol(cover, &self->plan), rays};
}

static circle probe_circle(const polar_cover *cover, const far_fit *self, int index)
{
    return circle_at(cover, self, self->plan.model.start + probe_step * index, self->rays);
}

static int check_count(const far_fit *self)
{
    return CHECKS - self->on_ray;
}

static double check_modulus(const wave_plan *plan, int index)
{
    double start = plan->model.start, farthest = wave_plan_farthest_node(plan);
    return index < INNER_CHECKS
               ? start * pow(farthest / start, (index + hash_uniform(7, index)) / (INNER_CHECKS + 1))
               : fmin(plan->until, farthest * outer_checks[index - INNER_CHECKS]);
}

static circle check_circle(const polar_cover *cover, const far_fit *self, int index)
{
    return circle_at(cover, self, check_modulus(&self->plan, index),
                     self->on_ray ? self->rays : single_ray(2 * M_PI * hash_uniform(8, index)));
}

static dbar_code list_circles(const polar_cover *cover, const far_fit *self, circle_list *next)
{
    for (int i = 0; self->state == FAR_PROBING && i < PROBES; i++)
        TRY(circle_list_add(next, probe_circle(cover, self, i)));
    for (int i = 0; self->state == FAR_FITTING && i < self->plan.node_count; i++)
        TRY(circle_list_add(next, circle_at(cover, self, self->plan.nodes[i], self->rays)));
    for (int i = 0; self->state == FAR_FITTING && i < check_count(self); i++)
        TRY(circle_list_add(next, check_circle(cover, self, i)));
    return DBAR_OK;
}

/* At large |k| all of q's modes are there. */
static ray_set rays_for(const polar_cover *cover, int count)
{
    return rays_around(&cover->structure, count, MAX_RAYS);
}

static void begin(const polar_cover *cover, far_fit *self)
{
    double start = self->plan.model.start;
    if (!self->on_ray)
        self->rays = rays_for(cover, MAX(polar_cover_probe_rays(cover, start, start),
                                         rays_for_first_order(&cover->structure, MAX_RAYS)));
    self->state = self->rays.count > 1 ? FAR_PROBING : FAR_FITTING;
}

/* Goes on with so many rays, if the nodes from `first` on are still worth it. */
static void fit_next(const polar_cover *cover, far_fit *self, int first, int rays)
{
    bool affordable = self->plan.node_count > first && rays <= MAX_RAYS &&
                      wave_plan_seconds(cover, &self->plan, first, rays) < self->plan.budget;
    self->state = affordable && self->attempts++ < MOST_ATTEMPTS ? FAR_FITTING : FAR_DONE;
    if (self->state == FAR_FITTING && rays > 1)
        self->rays = rays_for(cover, rays);
}

/* The higher orders, and with them the modes beyond q's own, only fade from the start on. */
static dbar_code judge_probe(const polar_cover *cover, far_fit *self, double *sizes)
{
    solve_summary worst = {0};
    for (int i = 0; i < PROBES; i++) {
        circle probe = probe_circle(cover, self, i);
        TRY(polar_cover_measure(cover, &probe, sizes, &worst));
    }
    double accuracy = angular_probe_share * polar_cover_accuracy(cover, worst.sensitivity);
    int rays = rays_needed(sizes, self->rays.count, fmax(accuracy, worst.error));
    if (rays == 0 && !worst.spoilt && self->attempts++ < MOST_ATTEMPTS)
        self->rays = rays_for(cover, 2 * self->rays.count);
    else
        fit_next(cover, self, rays && !worst.spoilt ? 0 : MAX_WAVE_NODES,
                 MAX(rays, rays_for_first_order(&cover->structure, MAX_RAYS)));
    return DBAR_OK;
}

/* What the solves say. */
typedef struct far_result {
    wave_fit fit;
    solve_summary worst;
    double angular_tail;
    double excess; /* of the checks' misses over the bound, or 1 */
    polar_patch patches[MOST_OCTAVES];
    int count; /* of those, from the start on */
} far_result;

static dbar_code fit_nodes(const polar_cover *cover, const far_fit *self, double complex *values,
                           double *sizes, far_result *result)
{
    const wave_plan *plan = &self->plan;
    int rays = self->rays.count;
    for (int i = 0; i < plan->node_count; i++) {
        circle node = circle_at(cover, self, plan->nodes[i], self->rays);
        TRY(polar_cover_read(cover, &node, values + (size_t)i * rays, NULL, &result->worst));
    }
    TRY(wave_fit_create(&plan->model, plan->node_count, plan->nodes, rays, values, &result->fit));
    TRY(rays_analyse(&self->rays, result->fit.coefficients, plan->model.terms));
    TRY(rays_analyse(&self->rays, values, plan->node_count));
    for (size_t i = 0; i < (size_t)plan->node_count * rays; i++)
        sizes[i % rays] = fmax(sizes[i % rays], cabs(values[i]));
    result->angular_tail = rays_tail(sizes, rays);
    return DBAR_OK;
}

static dbar_code bound_between(const far_fit *self, const far_result *result, double low, double high,
                               double *bound)
{
    TRY(wave_fit_bound(&result->fit, low, fmin(high, wave_bound_falls_from * low), result->worst.error,
                       bound));
    *bound = *bound * (self->rays.count > 1 ? between_rays_margin : 1) + result->angular_tail;
    return DBAR_OK;
}

static dbar_code check(const polar_cover *cover, const far_fit *self, far_result *result)
{
    polar_patch whole = {self->plan.model.start, INFINITY, .rays = self->rays};
    dbar_code code = wave_fit_patch(&result->fit, 0, &whole);
    result->excess = 1;
    for (int i = 0; !code && i < check_count(self); i++) {
        circle point = check_circle(cover, self, i);
        solve_summary own = {0};
        double miss = 0, bound = 0;
        code = polar_cover_miss(cover, &whole, &point, &miss, &own);
        code = code ? code : bound_between(self, result, point.abs_k, point.abs_k, &bound);
        result->excess = fmax(result->excess, check_margin * miss / (bound + own.error));
    }
    free(whole.data);
    return code;
}

/* As many as meet the tolerance, out to the last point. The last of all has no end. */
static dbar_code make_patches(const polar_cover *cover, const far_fit *self, far_result *result)
{
    const potential_facts *facts = &cover->solver->potential->facts;
    double allowed = polar_cover_accuracy(cover, result->worst.sensitivity), last = cover->needed.largest;
    for (double low = self->plan.model.start; low < last && result->count < MOST_OCTAVES; result->count++) {
        double high = result->count + 1 < MOST_OCTAVES ? fmin(2 * low, last) : last, bound;
        high = low < self->plan.until && self->plan.until < high ? self->plan.until : high;
        TRY(bound_between(self, result, low, high, &bound));
        bound = result->excess * bound + phase_roundings * DBL_EPSILON * facts->peak / sqrt(low);
        polar_patch *patch = &result->patches[result->count];
        *patch = (polar_patch){low, high, self->on_ray, self->rays,
                               .common = polar_cover_outcome(cover, bound, &result->worst)};
        /* The solves know how far errors in q matter only where they lie. */
        patch->common.sensitivity =
            (float)fmax(patch->common.sensitivity, weak_sensitivity * potential_error_share(facts, high));
        if (low >= wave_plan_farthest_node(&self->plan))
            patch->common.method = DBAR_METHOD_ASYMPTOTIC;
        if (!(patch->common.error <= (1 - dropped_terms_share) * allowed))
            break;
        TRY(wave_fit_patch(&result->fit, dropped_terms_share * allowed, patch));
        low = high;
    }
    return DBAR_OK;
}

static dbar_code judge_fit(polar_cover *cover, far_fit *self, double complex *values, double *sizes,
                           far_result *result)
{
    TRY(fit_nodes(cover, self, values, sizes, result));
    TRY(check(cover, self, result));
    self->state = FAR_DONE;
    if (result->worst.spoilt || result->worst.condition > largest_wave_condition)
        return DBAR_OK;
    TRY(make_patches(cover, self, result));
    if (result->count == 0 || result->patches[result->count - 1].high < self->plan.until) {
        int solved = self->plan.node_count, rays = self->rays.count;
        if (result->angular_tail >
            2 * growing_tail_share * polar_cover_accuracy(cover, result->worst.sensitivity)) {
            fit_next(cover, self, 0, rays + 2 + rays / 4);
        } else {
            TRY(wave_plan_enlarge(cover, result->fit.norm * result->excess, &self->plan));
            fit_next(cover, self, solved, rays);
        }
    }
    for (int i = 0; self->state == FAR_DONE && i < result->count; i++) {
        polar_patch patch = result->patches[i];
        result->patches[i].data = NULL;
        TRY(polar_cover_add(cover, &patch));
    }
    return DBAR_OK;
}

static dbar_code judge(polar_cover *cover, far_fit *self)
{
    far_result result = {0};
    double complex *values = malloc((size_t)self->plan.node_count * self->rays.count * sizeof *values);
    double *sizes = calloc(self->rays.count, sizeof *sizes);
    dbar_code code = values && sizes ? DBAR_OK : FAIL_MEMORY();
    if (!code)
        code = self->state == FAR_PROBING ? judge_probe(cover, self, sizes)
                                          : judge_fit(cover, self, values, sizes, &result);
    for (int i = 0; i < MOST_OCTAVES; i++)
        free(result.patches[i].data);
    wave_fit_free(&result.fit);
    free(values);
    free(sizes);
    return code;
}

static dbar_code next_round(void *data, circle_list *next)
{
    far_field *all = data;
    for (far_fit *self = all->fits; self < all->fits + all->count; self++) {
        if (self->state == FAR_NEW)
            begin(all->cover, self);
        else if (self->state != FAR_DONE)
            TRY(judge(all->cover, self));
        TRY(list_circles(all->cover, self, next));
    }
    return DBAR_OK;
}

static int fit_count(const wave_plan *plan)
{
    return plan->node_count > 0 ? MAX(1, plan->ray_count) : 0;
}

static far_fit fit_of(const wave_plan *plan, int index)
{
    return (far_fit){*plan, plan->ray_count > 0, single_ray(plan->angles[index])};
}

dbar_code far_field_build(polar_cover *cover, const wave_plan *plan)
{
    far_field all = {cover, malloc((fit_count(plan) + 1) * sizeof *all.fits)};
    for (; all.fits && all.count < fit_count(plan); all.count++)
        all.fits[all.count] = fit_of(plan, all.count);
    dbar_code code = team_agree(&cover->solver->work->ranks, all.fits ? DBAR_OK : FAIL_MEMORY());
    code = code ? code : polar_cover_run(cover, "waves", next_round, &all);
    free(all.fits);
    return code;
}

dbar_code far_field_predict(polar_cover *cover, const wave_plan *plan, solve_visitor visit, void *data)
{
    dbar_code code = DBAR_OK;
    for (int i = 0; !code && i < fit_count(plan); i++) {
        far_fit self = fit_of(plan, i);
        circle_list planned = {0};
        begin(cover, &self);
        if (self.state == FAR_PROBING) {
            code = list_circles(cover, &self, &planned);
            fit_next(cover, &self, 0, polar_cover_guess_rays(cover, plan->model.start, plan->model.start));
        }
        code = code ? code : list_circles(cover, &self, &planned);
        polar_cover_visit(cover, &planned, visit, data);
        free(planned.circles);
        code = code ? code
                    : polar_cover_add(cover,
                                      &(polar_patch){plan->model.start, plan->until, self.on_ray, self.rays});
    }
    return code;
}

double far_field_largest_solve(const polar_cover *cover, const wave_plan *plan)
{
    double largest = check_modulus(plan, CHECKS - 1);
    for (size_t i = 0; plan->ray_count > 0 && i < cover->needed.count; i++) {
        demand_point point = cover->needed.points[i];
        bool held = false;
        for (int ray = 0; ray < plan->ray_count; ray++)
            held = held || ray_holds(plan->angles[ray], point.k, point.abs_k);
        largest = held ? largest : fmax(largest, point.abs_k);
    }
    return largest;
}
