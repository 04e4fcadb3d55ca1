#include "sweep/wave_plan.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/hash.h"
#include "model/costs.h"
#include "sweep/annuli.h"

enum { HIGHEST_ORDER = 9, TRIALS = 14, TRIAL_RAYS = 8 };

/* Nodes may lie this many times as far out as the start, and the first order is tried out to the second. */
static const double farthest_node = 40, farthest_trial = 64;

/* A trial that fails goes on with a larger scale, and a fit that fails with a larger one still. */
static const double trial_growth = 1.7, refit_growth = 1.3;

static double accuracy_of(const polar_cover *cover)
{
    return polar_cover_accuracy(cover, weak_sensitivity);
}

/* The solves at the nodes cannot beat their own rounding, of which the estimate has about twice too much. */
static double noise_of(const polar_cover *cover)
{
    const potential_facts *facts = &cover->solver->potential->facts;
    return fmax(wave_noise_share * accuracy_of(cover),
                0.5 * iteration_rounding(facts->mass, facts->strength, 0, 1));
}

double wave_plan_tol(const polar_cover *cover, const wave_plan *plan)
{
    return 2 * plan->model.noise / unit_scale(&cover->solver->potential->facts);
}

double wave_plan_farthest_node(const wave_plan *plan)
{
    double farthest = 0;
    for (int i = 0; i < plan->node_count; i++)
        farthest = fmax(farthest, plan->nodes[i]);
    return farthest;
}

double wave_plan_seconds(const polar_cover *cover, const wave_plan *plan, int first, int rays)
{
    double seconds = 0;
    for (int i = first; i < plan->node_count; i++)
        seconds += solver_seconds(cover->solver, plan->nodes[i]);
    return seconds * rays_solved(&cover->structure, rays) +
           wave_check_solves * solver_seconds(cover->solver, wave_plan_farthest_node(plan));
}

static wave_sources sources_of(const potential_facts *facts)
{
    wave_sources sources = {.amplitude = facts->peak};
    double gap = INFINITY;
    for (size_t i = 0; i <= facts->break_count; i++) {
        sources.radii[sources.count++] = i < facts->break_count ? facts->breaks[i] / facts->radius : 1;
        gap = i > 0 ? fmin(gap, sources.radii[i] - sources.radii[i - 1]) : gap;
    }
    /* Circles closer than this act as one, as far as any node lies. */
    gap = fmax(gap, wave_scale_of_gap / least_wave_start);
    sources.scale =
        least_wave_scale + wave_scale_of_intensity * facts->rms * facts->rms + wave_scale_of_gap / gap;
    return sources;
}

/* The seconds that waves from `start` on would save. Evaluating them is cheaper than the two-term formula
 * too. */
static double seconds_saved(const polar_cover *cover, double start, double *until)
{
    const demand *needed = &cover->needed;
    double formula = cover->solver->potential->facts.jump > accuracy_of(cover) * pow(start, 1.5)
                         ? needed->closed_forms * (formula_circle_seconds - wave_value_seconds)
                         : 0;
    bool to_the_end = formula > negligible_seconds;
    *until = to_the_end ? needed->largest : fmin(needed->largest, cover->solver->formula_from);
    demand far = demand_between(needed, start, INFINITY);
    if (!to_the_end && far.count > 0 && far.weight == 1)
        *until = far.points[far.count - 1].abs_k * (1 + 1e-12);
    return *until > start ? annuli_seconds(cover, start, *until) + (to_the_end ? formula : 0) : 0;
}

/* Before any design: the fewest and nearest nodes that one could have. */
static bool may_repay(const polar_cover *cover, double start, int sources, double more_seconds)
{
    double until, saved = seconds_saved(cover, start, &until);
    demand far = demand_between(&cover->needed, start, INFINITY);
    double rays = rays_solved(&cover->structure, polar_cover_guess_rays(cover, start, start));
    rays = far.weight == 1 && far.count <= MOST_SINGLE_RAYS * (size_t)MAX_WAVE_NODES ? 1 : rays;
    double each = solver_seconds(cover->solver, fmin(until, start * least_wave_reach(cover->solver->tol)));
    return saved > more_seconds + wave_design_seconds + least_wave_nodes * sources * rays * each;
}

/* The norm that the model needs for the first order of R, on a few rays. */
static dbar_code try_first_order(const polar_cover *cover, const wave_model *model, double *norm)
{
    const dbar_potential *potential = cover->solver->potential;
    int band = potential->facts.band, count = 24 + 3 * model->terms / 2,
        rays = band ? TRIAL_RAYS + MIN(band, 8 * TRIAL_RAYS) : 1;
    double *abs_k = malloc(count * sizeof *abs_k);
    double complex *values = calloc((size_t)count * rays + 2 * (size_t)band + 1, sizeof *values),
                   *modes = values + (size_t)count * rays;
    dbar_code code = abs_k && values ? DBAR_OK : FAIL_MEMORY();
    for (int i = 0; !code && i < count; i++) {
        double along = (i + hash_uniform(6, i)) / count;
        abs_k[i] = model->start * pow(farthest_trial, along * along);
        code = potential_fourier_circle(potential, abs_k[i], modes, NULL);
        for (int ray = 0; ray < rays; ray++) {
            double complex turn = cexp(2 * M_PI * I * (ray + 0.3) / rays),
                           *value = &values[(size_t)i * rays + ray];
            for (int m = 2 * band; m >= 0; m--) /* but for a constant phase */
                *value = *value * turn + modes[m];
        }
    }
    wave_fit fit = {0};
    code = code ? code : wave_fit_create(model, count, abs_k, rays, values, &fit);
    *norm = fit.norm;
    wave_fit_free(&fit);
    free(abs_k);
    free(values);
    return code;
}

/* Tries ever larger scales, each without the origin and with it. *start is 0 if none fits, or is affordable.
 */
static dbar_code choose_sources(const polar_cover *cover, double least_start, wave_plan *plan, double *start)
{
    wave_sources plain = sources_of(&cover->solver->potential->facts);
    for (int trial = 0; trial < TRIALS; trial++) {
        plan->sources = plain;
        plan->sources.scale *= __builtin_powi(trial_growth, trial / 2);
        if (trial % 2)
            plan->sources.radii[plan->sources.count++] = 0;
        *start = fmax(least_start, least_start_in_scales * plan->sources.scale);
        double norm = INFINITY;
        if (!may_repay(cover, *start, plain.count, 0))
            break;
        if (wave_model_create(&plan->sources, *start, noise_of(cover), 1, &plan->model) &&
            plan->model.terms < MAX_WAVE_NODES)
            TRY(try_first_order(cover, &plan->model, &norm));
        if (norm <= largest_first_order_norm) {
            plan->sources.amplitude *= fmax(1e-6, norm * wave_norm_margin);
            return DBAR_OK;
        }
    }
    *start = 0;
    return DBAR_OK;
}

static dbar_code design(const polar_cover *cover, double start, wave_plan *plan)
{
    if (!wave_model_create(&plan->sources, start, noise_of(cover), HIGHEST_ORDER, &plan->model)) {
        plan->node_count = 0;
        return DBAR_OK;
    }
    return wave_model_design(&plan->model, plan->until, farthest_node * start,
                             wave_design_share * accuracy_of(cover), plan->nodes, &plan->node_count);
}

dbar_code wave_plan_enlarge(const polar_cover *cover, double norm, wave_plan *plan)
{
    double start = plan->model.start;
    plan->sources.scale = fmin(refit_growth * plan->sources.scale, 0.4 * start);
    plan->sources.amplitude *= fmax(refit_growth, cbrt(fmin(norm, 1e3)));
    return design(cover, start, plan);
}

/* Lists the rays whose points repay a fit of their own, and returns the seconds that all would then take. */
static double choose_single_rays(const polar_cover *cover, wave_plan *plan)
{
    demand far = demand_between(&cover->needed, plan->model.start, plan->until);
    double each = wave_plan_seconds(cover, plan, 0, 1), total = 0, direct[MOST_SINGLE_RAYS];
    int count = 0;
    for (size_t i = far.count; i-- > 0;) {
        int ray = 0;
        while (ray < count && !ray_holds(plan->angles[ray], far.points[i].k, far.points[i].abs_k))
            ray++;
        if (ray == count && count < MOST_SINGLE_RAYS) {
            plan->angles[count] = carg(far.points[i].k);
            direct[count++] = 0;
        }
        *(ray < count ? &direct[ray] : &total) +=
            far.weight * solver_seconds(cover->solver, far.points[i].abs_k);
        if (total > plan->budget)
            return INFINITY;
    }
    for (int ray = 0; ray < count; ray++) {
        if (least_wave_gain * each < direct[ray])
            plan->angles[plan->ray_count++] = plan->angles[ray];
        total += fmin(least_wave_gain * each, direct[ray]);
    }
    return plan->ray_count > 0 ? total : INFINITY;
}

static dbar_code make_plan(const polar_cover *cover, wave_plan *plan)
{
    k_region peaks;
    double start;
    solver_find_peaks(cover->solver, &peaks);
    TRY(choose_sources(cover, fmax(least_wave_start, peaks.radius), plan, &start));
    if (start == 0)
        return DBAR_OK;
    plan->budget = seconds_saved(cover, start, &plan->until);
    TRY(design(cover, start, plan));
    if (plan->node_count == 0)
        return DBAR_OK;
    double around =
        least_wave_gain * wave_plan_seconds(cover, plan, 0, polar_cover_guess_rays(cover, start, start));
    double singly = cover->structure.order > 0 ? choose_single_rays(cover, plan) : INFINITY;
    plan->ray_count = singly < around ? plan->ray_count : 0;
    plan->node_count = fmin(singly, around) < plan->budget ? plan->node_count : 0;
    return DBAR_OK;
}

dbar_code wave_plan_create(polar_cover *cover, wave_plan *plan)
{
    k_solver *solver = cover->solver;
    const team *ranks = &solver->work->ranks;
    const dbar_options *options = &solver->work->options;
    const potential_facts *facts = &solver->potential->facts;
    *plan = (wave_plan){0};
    /* Who asks for a method or a grid wants that at large |k| too. */
    if (solver->asked || options->nr || options->nphi || solver->farthest < least_wave_start)
        return DBAR_OK;
    bool wanted = false;
    if (ranks->rank == 0) {
        double scan = spectrum_seconds(solver->potential),
               start = fmax(least_wave_start, least_start_in_scales * sources_of(facts).scale);
        wanted = noise_of(cover) <= largest_wave_noise_share * accuracy_of(cover) &&
                 scan <= longest_scan_seconds * ranks->size &&
                 may_repay(cover, start, (int)facts->break_count + 1, scan);
    }
    team_broadcast(ranks, 0, &wanted, sizeof wanted);
    if (!wanted)
        return DBAR_OK;
    TRY(solver_scan_spectrum(solver));
    return team_agree(ranks, ranks->rank == 0 ? make_plan(cover, plan) : DBAR_OK);
}
