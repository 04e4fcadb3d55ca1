#include "inverse/taper_plan.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "model/costs.h"
#include "model/errors.h"

enum { MOST_TRIALS = 96, STEPS_IN_AN_OCTAVE = 8, DENSE_PROBES = 64 };

/* No range is tried below this over the size of q. */
static const double least_range = 8;

/* Where not all points can be served, the range ends once it serves this share of as many as any would, or if
 * none, once their loss is within this factor of the least. */
static const double served_share = 0.9, near_least = 1.5;

probes probes_of(const point_set *given)
{
    point_set whole = *given, *points = &whole;
    points_keep_shard(points, 0, 1);
    probes found = {0};
    bool all = points->count <= MOST_PROBES;
    uint64_t stride = points_stride(points->count, all ? MOST_PROBES : MOST_PROBES - 1);
    for (uint64_t block = 0; block * stride < points->count; block++)
        found.z[found.count++] = points_at(points, points_sample(points->count, stride, block));
    if (!all)
        found.z[found.count++] = points_largest(points, INFINITY);
    return found;
}

typedef struct search {
    const scattering *data;
    const probes *points;
    double time, allowed;
    double served;   /* the largest |z| whose waves the taper lets pass, or negative if there is none */
    double farthest; /* of all */
    double lost[MOST_PROBES]; /* in the last trial */
} search;

static double beta_for(const search *self, double loss)
{
    return fmax(least_taper_beta,
                fmin(largest_taper_beta, ceil(log(taper_leak_margin * self->data->peak / loss))));
}

/* The distance from the stationary point over which the slowest wave turns far enough for the window. */
static double turning_distance(const search *self, double beta)
{
    return sqrt(taper_phase_for_each_beta * beta / (4 * fabs(self->time)));
}

static double least_end(const search *self, double abs_z)
{
    return stationary_reach(self->time, self->data->outer, abs_z) +
           turning_distance(self, beta_for(self, self->allowed));
}

static double frequency_of(const search *self, double end, double abs_z)
{
    return (4 * fabs(self->time) * end + abs_z + self->data->outer) * end;
}

/* The flat part is as wide as it can be, since the second order falls with it. */
static taper shape(const search *self, double end, double loss)
{
    double beta = beta_for(self, loss);
    if (self->served < 0)
        return taper_create(
            fmax(least_flat_share * end, fmin(largest_flat_share * end, self->data->last_peak)), end, -1,
            beta);
    double stationary = stationary_reach(self->time, self->data->outer, self->served),
           room = end - stationary;
    double flat = stationary + sqrt(fmax(0, room * room - pow(turning_distance(self, beta), 2)));
    return taper_create(fmax(stationary, fmin(flat, largest_flat_share * end)), end, stationary, beta);
}

static bool is_served(const search *self, int probe)
{
    return self->time == 0 || cabs(self->points->z[probe]) <= self->served;
}

/* Returns whether all that can be served pass. */
static bool judge(search *self, const truncation *lost, taper_plan *trial)
{
    double sorted[MOST_PROBES];
    bool passes = true;
    trial->count = self->points->count;
    trial->failing = 0;
    for (int i = 0; i < trial->count; i++) {
        sorted[i] = self->lost[i] = truncation_at(lost, self->points->z[i]);
        trial->failing += !(sorted[i] <= self->allowed);
        passes = passes && (sorted[i] <= self->allowed || (self->served >= 0 && !is_served(self, i)));
    }
    qsort(sorted, trial->count, sizeof *sorted, ascending);
    trial->typical = sorted[(trial->count - 1) / 2];
    trial->worst = sorted[trial->count - 1];
    return passes;
}

/* The map is dear, so for t != 0 it is made only once the rest passes. */
static dbar_code try_range(search *self, double end, taper_plan *trial, bool *passes)
{
    truncation tail, *lost;
    double phase;
    *trial = (taper_plan){
        shape(self, end, self->allowed), self->time,
        .frequency = frequency_of(
            self, end, self->served < 0 ? fmin(self->farthest, 2 * self->data->outer) : self->served)};
    TRY(taper_measure_tail(self->data, &trial->window, self->time, &tail, &phase));
    if (self->served < 0 &&
        truncation_at(&tail, 0) > self->allowed) { /* a milder window leaves more points to that limit */
        trial->window = shape(self, end, fmax(self->allowed, tail.still));
        TRY(taper_measure_tail(self->data, &trial->window, self->time, &tail, &phase));
    }
    if (!(*passes = judge(self, &tail, trial)) && self->served >= 0)
        return DBAR_OK;
    TRY(taper_add_map(self->data, &trial->window, &tail, &lost));
    *passes = judge(self, lost, trial);
    free(lost);
    return DBAR_OK;
}

/* Whether a point that fails would pass within the largest range, if its loss went on falling as it has. */
static bool has_hope(const search *self, const double *before, const taper_plan *last,
                     const taper_plan *trial)
{
    if (self->time == 0 && trial->count >= DENSE_PROBES &&
        trial->failing <= (1 - served_share) * trial->count)
        return false;
    double steps =
        log(largest_inverse_frequency / trial->frequency) / log(trial->frequency / last->frequency);
    for (int i = 0; i < trial->count; i++)
        if (is_served(self, i) && self->lost[i] > self->allowed &&
            self->lost[i] * pow(self->lost[i] / before[i], steps) <= self->allowed)
            return true;
    return false;
}

static const taper_plan *best_of(const taper_plan *trials, int count)
{
    int passing = 0;
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        passing = MAX(passing, trials[i].count - trials[i].failing);
        least = fmin(least, trials[i].typical);
    }
    double enough = trials->count >= DENSE_PROBES && trials->time == 0 ? served_share * passing : passing;
    const taper_plan *best = trials;
    while (best + 1 < trials + count &&
           (passing > 0 ? best->count - best->failing < enough : best->typical > near_least * least))
        best++;
    return best;
}

static void choose_served(search *self, double last_end)
{
    self->served = -1;
    for (int i = 0; i < self->points->count; i++) {
        double abs_z = cabs(self->points->z[i]), end = self->time != 0 ? least_end(self, abs_z) : INFINITY;
        self->farthest = fmax(self->farthest, abs_z);
        if (end <= last_end && frequency_of(self, end, abs_z) <= largest_inverse_frequency)
            self->served = fmax(self->served, abs_z);
    }
}

/* Ranges lie on a fixed ladder, so that rounding cannot move them. */
static dbar_code climb(search *self, bool may_extend, taper_plan *trials, taper_plan *plan)
{
    const scattering *data = self->data;
    double known = data->reach / reference_taper_ratio, before[MOST_PROBES];
    double last_end = fmin(may_extend ? INFINITY : known, sqrt(largest_flow_phase / (4 * fabs(self->time))));
    choose_served(self, last_end);
    double first =
        self->served < 0 ? fmax(least_range / data->outer, data->last_peak) : least_end(self, self->served);
    if (self->served < 0 && data->is_table)
        first =
            fmax(first, fmin(last_end, self->time == 0 ? largest_inverse_frequency / (3 * data->outer) : 0));
    int step = (int)ceil(STEPS_IN_AN_OCTAVE * log2(first)), count = 0;
    for (bool passes = false, more = true; more && count < MOST_TRIALS; step += self->served < 0 ? 2 : 1) {
        double end = fmin(last_end, exp2((double)step / STEPS_IN_AN_OCTAVE));
        if (end > known) {
            *plan = (taper_plan){.wanted_reach = end * reference_taper_ratio};
            return DBAR_OK;
        }
        for (int i = 0; i < self->points->count; i++)
            before[i] = self->lost[i];
        taper_plan *trial = &trials[count++];
        TRY(try_range(self, end, trial, &passes));
        if (passes) {
            *plan = *trial;
            return DBAR_OK;
        }
        more = end < last_end && trial->frequency < largest_inverse_frequency &&
               (count == 1 || trial->frequency < modest_inverse_frequency ||
                has_hope(self, before, trial - 1, trial));
    }
    /* The bound on missing waves hides how much a wider range gains. */
    *plan = self->served < 0 && self->time != 0 ? trials[count - 1] : *best_of(trials, count);
    return DBAR_OK;
}

dbar_code taper_plan_create(const scattering *data, bool may_extend, double time, double allowed,
                            const probes *points, taper_plan *plan)
{
    search self = {data, points, time, allowed};
    taper_plan *trials = malloc(MOST_TRIALS * sizeof *trials);
    dbar_code code = trials ? climb(&self, may_extend, trials, plan) : FAIL_MEMORY();
    free(trials);
    if (!code && time != 0 && self.farthest > self.served) {
        plan->needed_end = least_end(&self, self.farthest);
        plan->needed_frequency = frequency_of(&self, plan->needed_end, self.farthest);
    }
    return code;
}

dbar_code taper_plan_potential(const scattering *data, const source *reflection, const taper_plan *plan,
                               dbar_potential **potential)
{
    flow turned = {reflection, data->sigma, plan->time, plan->window.end, &plan->window};
    truncation tail, *lost;
    *potential = NULL;
    TRY(taper_measure_tail(data, &plan->window, plan->time, &tail, &turned.phase));
    TRY(taper_add_map(data, &plan->window, &tail, &lost));
    dbar_code code = flow_potential(&turned, potential);
    if (code) {
        free(lost);
        return code;
    }
    (*potential)->lost = lost;
    (*potential)->facts.table.tapered = true;
    (*potential)->facts.table.taper_flat = plan->window.flat;
    (*potential)->facts.table.taper_error = plan->typical;
    return DBAR_OK;
}

double taper_l2_error(const dbar_potential *potential, double energy)
{
    double lost = energy - potential_energy(&potential->facts) - potential->lost->overlap;
    return lost < 0 ? 0 : sqrt(lost);
}

void taper_plan_describe(const taper_plan *plan, char *text, size_t size)
{
    *text = '\0';
    if (plan->failing == 0)
        return;
    char cause[160] = "no range in k converges on a jump, and slowly beside one";
    if (plan->needed_end > 0)
        snprintf(cause, sizeof cause,
                 "the farthest needs R out to |k| = %.3g, and about %.2g s for each point", plan->needed_end,
                 inverse_seconds(plan->needed_frequency));
    else if (plan->time != 0 || plan->failing == plan->count)
        snprintf(cause, sizeof cause, "what lies beyond falls only like a power of the range");
    snprintf(text, size,
             "at t = %.6g, %.0f%% of the points are out of reach: %s. With a taper to |k| = %.3g, a "
             "point takes about "
             "%.2g s; half of them can have %.0e, and all %.0e",
             plan->time, fmax(1, 100.0 * plan->failing / plan->count), cause, plan->window.end,
             inverse_seconds(plan->frequency), plan->typical / taper_share, plan->worst / taper_share);
}
