#include "sweep/polar_cover.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "model/costs.h"
#include "sweep/keys.h"

dbar_code polar_cover_start(k_solver *solver, store *saved, int sweep, const point_set *points,
                            polar_cover *self)
{
    const team *ranks = &solver->work->ranks;
    *self = (polar_cover){solver, saved, sweep};
    dbar_code code = kernel_choose(&self->loops);
    if (!code && ranks->rank == 0) {
        double accuracy = asymmetry_share * polar_cover_accuracy(self, weak_sensitivity);
        code = potential_rotation_structure(solver->potential, accuracy, &self->structure);
        code = code ? code : demand_sample(solver, points, &self->needed);
    }
    TRY(team_agree(ranks, code));
    team_broadcast(ranks, 0, &self->structure, sizeof self->structure);
    return DBAR_OK;
}

void polar_cover_free(polar_cover *self)
{
    for (int i = 0; i < self->count; i++)
        free(self->patches[i].data);
    free(self->patches);
    free(self->needed.points);
    *self = (polar_cover){0};
}

dbar_code polar_cover_add(polar_cover *self, const polar_patch *patch)
{
    polar_patch *more = realloc(self->patches, (self->count + 1) * sizeof *more);
    if (!more) {
        free(patch->data);
        return FAIL_MEMORY();
    }
    self->patches = more;
    more[self->count++] = *patch;
    demand *needed = &self->needed;
    size_t kept = 0;
    for (size_t i = 0; i < needed->count; i++)
        if (!polar_patch_holds(patch, needed->points[i].k, needed->points[i].abs_k))
            needed->points[kept++] = needed->points[i];
    needed->count = kept;
    return DBAR_OK;
}

dbar_code polar_cover_share(polar_cover *self)
{
    const team *ranks = &self->solver->work->ranks;
    int count = self->count;
    team_broadcast(ranks, 0, &count, sizeof count);
    for (; ranks->size > 1 && self->shared < count; self->shared++) {
        polar_patch patch = ranks->rank == 0 ? self->patches[self->shared] : (polar_patch){0};
        team_broadcast(ranks, 0, &patch, sizeof patch);
        size_t bytes = patch.data ? polar_patch_bytes(&patch) : 0;
        dbar_code code = DBAR_OK;
        if (ranks->rank > 0) {
            patch.data = bytes ? malloc(bytes) : NULL;
            code = bytes && !patch.data ? FAIL_MEMORY() : polar_cover_add(self, &patch);
        }
        TRY(team_agree(ranks, code));
        team_broadcast(ranks, 0, self->patches[self->shared].data, bytes);
    }
    self->shared = count;
    return DBAR_OK;
}

const polar_patch *polar_cover_find(const polar_cover *self, double complex k, double abs_k)
{
    for (const polar_patch *patch = self->patches; patch < self->patches + self->count; patch++)
        if (abs_k >= patch->low && abs_k <= patch->high && polar_patch_holds(patch, k, abs_k))
            return patch;
    return NULL;
}

double polar_cover_end(const polar_cover *self, double from)
{
    for (int i = 0; i < self->count; i++)
        if (!self->patches[i].on_ray && self->patches[i].low <= from && from < self->patches[i].high) {
            from = self->patches[i].high;
            i = -1;
        }
    return from;
}

double polar_cover_accuracy(const polar_cover *self, double sensitivity)
{
    /* Where the error of q dominates, solves stop at a floor whatever their tolerance. */
    const potential_facts *facts = &self->solver->potential->facts;
    double allowed = allowed_error(facts, self->solver->tol, 0, sensitivity);
    return fmax(allowed,
                node_tolerance_divisor * allowed_error(facts, 0, 0, fmax(weak_sensitivity, sensitivity)));
}

double polar_cover_node_tol(const polar_cover *self)
{
    const potential_facts *facts = &self->solver->potential->facts;
    double tol = self->solver->tol,
           left = allowed_error(facts, tol, 0, weak_sensitivity) / fmax(DBL_MIN, unit_scale(facts));
    /* In powers of 2, since it is part of the keys. */
    return tol / node_tolerance_divisor *
           (left > 0 && !facts->table.tapered ? fmin(1, exp2(round(log2(left / tol)))) : 1);
}

int polar_cover_guess_rays(const polar_cover *self, double low, double high)
{
    const potential_facts *facts = &self->solver->potential->facts;
    double more = nonlinear_modes(low, self->solver->tol, facts->strength);
    int most = rays_for_anything(&self->structure, high + facts->strength);
    return MIN(most, rays_for_first_order(&self->structure, high) + (int)more);
}

/* Products of three factors have three times the modes of one, and one circle cannot tell a gap from an end.
 */
int polar_cover_probe_rays(const polar_cover *self, double low, double high)
{
    int most = rays_for_anything(&self->structure, high + 2 * self->solver->potential->facts.strength);
    return MIN(most, MAX(3 * rays_for_first_order(&self->structure, high),
                         2 * polar_cover_guess_rays(self, low, high)));
}

dbar_code circle_list_add(circle_list *list, circle added)
{
    if (list->count == list->room) {
        circle *more = realloc(list->circles, (2 * list->room + 64) * sizeof *more);
        if (!more)
            return FAIL_MEMORY();
        *list = (circle_list){more, list->count, 2 * list->room + 64};
    }
    list->circles[list->count++] = added;
    return DBAR_OK;
}

static uint64_t key_on(const polar_cover *self, const circle *solved, int ray)
{
    const ray_set *rays = &solved->rays;
    double place[] = {solved->abs_k, solved->tol, rays->offset, rays->count,
                      rays->count > 1 ? rays->order : 0};
    return key_of_ray(self->sweep, hash_bytes(0, place, sizeof place), ray);
}

static double complex point_on(const circle *solved, int ray)
{
    return solved->abs_k * cexp(I * ray_angle(&solved->rays, ray));
}

/* The circles of one round, and where each one's rays begin among all. */
typedef struct circle_round {
    const polar_cover *owner;
    circle *circles;
    size_t count;
    uint64_t *start;
    ray_set known; /* the rays whose sources follow */
    ray_source sources[MAX_RAYS];
} circle_round;

static bool round_item(void *data, uint64_t index, batch_item *item)
{
    circle_round *round = data;
    size_t low = 0;
    for (size_t high = round->count; high - low > 1;)
        *(round->start[(low + high) / 2] <= index ? &low : &high) = (low + high) / 2;
    const circle *solved = &round->circles[low];
    int ray = (int)(index - round->start[low]);
    if (round->known.count != solved->rays.count || round->known.offset != solved->rays.offset) {
        round->known = solved->rays;
        rays_find_sources(&round->owner->structure, &round->known, round->sources);
    }
    *item = (batch_item){key_on(round->owner, solved, ray),
                         point_on(solved, ray) / round->owner->solver->potential->facts.radius, solved->tol};
    return round->sources[ray].from == ray;
}

static dbar_code solve_round(polar_cover *self, const char *stage, circle *circles, size_t count)
{
    circle_round *round = calloc(1, sizeof *round);
    uint64_t *start = calloc(count + 1, sizeof *start);
    dbar_code code = team_agree(&self->solver->work->ranks, round && start ? DBAR_OK : FAIL_MEMORY());
    for (size_t i = 0; !code && i < count; i++)
        start[i + 1] = start[i] + circles[i].rays.count;
    if (!code) {
        *round = (circle_round){self, circles, count, start};
        code = batch_run(self->solver, self->saved, &(batch){stage, start[count], round_item, round});
    }
    free(round);
    free(start);
    return code;
}

dbar_code polar_cover_run(polar_cover *self, const char *stage, round_fn plan, void *data)
{
    const team *ranks = &self->solver->work->ranks;
    dbar_code code = DBAR_OK;
    for (size_t count = 1; !code && count > 0;) {
        circle_list next = {0};
        circle *circles = NULL;
        code = team_agree(ranks, ranks->rank == 0 ? plan(data, &next) : DBAR_OK);
        code = code
                   ? code
                   : team_gather(ranks, next.circles, next.count, sizeof *circles, (void **)&circles, &count);
        code = code || count == 0 ? code : solve_round(self, stage, circles, count);
        free(next.circles);
        free(circles);
    }
    return code ? code : polar_cover_share(self);
}

static void note_solve(const polar_cover *self, const outcome *solved, solve_summary *worst)
{
    worst->error = solved->error <= worst->error ? worst->error
                   : isnan(solved->error)        ? INFINITY
                                                 : solved->error;
    worst->sensitivity = fmax(worst->sensitivity, solved->sensitivity);
    worst->condition = fmax(worst->condition, solved->condition);
    worst->count++;
    worst->spoilt += !(node_error_gain * solved->error <=
                       spoilt_node_share * polar_cover_accuracy(self, solved->sensitivity));
}

dbar_code polar_cover_read(const polar_cover *self, const circle *solved, double complex *values,
                           float *singular, solve_summary *worst)
{
    ray_source *sources = malloc(solved->rays.count * sizeof *sources);
    dbar_code code = sources ? DBAR_OK : FAIL_MEMORY();
    if (!code)
        rays_find_sources(&self->structure, &solved->rays, sources);
    for (int ray = 0; !code && ray < solved->rays.count; ray++) {
        outcome result = {0};
        code = store_get(self->saved, key_on(self, solved, sources[ray].from), &result);
        values[ray] = sources[ray].factor * (sources[ray].conjugate ? conj(result.value) : result.value);
        if (singular)
            singular[ray] = 1 / result.condition;
        note_solve(self, &result, worst);
        if (cabs(result.value) > worst->largest) {
            worst->largest = cabs(result.value);
            worst->largest_angle = ray_angle(&solved->rays, ray);
        }
    }
    free(sources);
    return code;
}

dbar_code polar_cover_measure(const polar_cover *self, const circle *solved, double *sizes,
                              solve_summary *worst)
{
    double complex *values = malloc(solved->rays.count * sizeof *values);
    dbar_code code = values ? polar_cover_read(self, solved, values, NULL, worst) : FAIL_MEMORY();
    code = code ? code : rays_analyse(&solved->rays, values, 1);
    for (int m = 0; !code && m < solved->rays.count; m++)
        sizes[m] = fmax(sizes[m], cabs(values[m]));
    free(values);
    return code;
}

dbar_code polar_cover_miss(const polar_cover *self, const polar_patch *patch, const circle *check,
                           double *miss, solve_summary *worst)
{
    assert(check->rays.count == 1);
    double complex solved, fitted, k = point_on(check, 0);
    TRY(polar_cover_read(self, check, &solved, NULL, worst));
    double *scratch = polar_patch_scratch(patch, 1);
    if (!scratch)
        return FAIL_MEMORY();
    polar_patch_evaluate(patch, self->loops, 1, &k, &check->abs_k, &fitted, NULL, scratch);
    free(scratch);
    *miss = is_finite_complex(fitted - solved) ? cabs(fitted - solved) : INFINITY;
    return DBAR_OK;
}

outcome polar_cover_outcome(const polar_cover *self, double error, const solve_summary *worst)
{
    double asymmetry = lost_and_folded * self->structure.defect * fmax(weak_sensitivity, worst->sensitivity);
    return (outcome){0,
                     error + asymmetry,
                     (float)worst->sensitivity,
                     self->solver->potential->facts.sigma < 0 ? (float)worst->condition : NAN,
                     DBAR_STATUS_UNRESOLVED,
                     DBAR_METHOD_INTERPOLATED};
}

void polar_cover_visit(const polar_cover *self, const circle_list *planned, solve_visitor visit, void *data)
{
    for (size_t i = 0; i < planned->count; i++) {
        const circle *one = &planned->circles[i];
        visit(data, point_on(one, 0) / self->solver->potential->facts.radius, one->tol,
              rays_solved(&self->structure, one->rays.count));
    }
}
