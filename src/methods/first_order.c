#include "methods/first_order.h"

#include <stdlib.h>

#include "model/costs.h"
#include "potential/series.h"

enum { SAMPLED_POINTS = 512, STEPS_IN_AN_OCTAVE = 16 };

static double error_at(const k_solver *solver, const k_region *peaks, double abs_k)
{
    const potential_facts *facts = &solver->potential->facts;
    return spectrum_margin * spectrum_envelope(&solver->spectrum, SPECTRUM_WHOLE, abs_k) *
               first_order_share(facts->peak, facts->rms, abs_k) +
           phase_roundings * DBL_EPSILON * facts->mass + (peaks->radius > 0) * peaks->threshold;
}

static bool repays(const k_solver *solver, const point_set *points, double from)
{
    double seconds = 0, largest = 0;
    uint64_t stride = points_stride(points->count, SAMPLED_POINTS);
    for (uint64_t block = 0; block * stride < points->count; block++) {
        double abs_k = cabs(points_at(points, points_sample(points->count, stride, block))) *
                       solver->potential->facts.radius;
        if (abs_k >= from && abs_k < solver->formula_from) {
            seconds += (double)stride * potential_fourier_scales(solver->potential, abs_k).seconds;
            largest = fmax(largest, abs_k);
        }
    }
    return seconds <= first_order_in_solves * solver->general->seconds(solver, largest);
}

double first_order_range(const k_solver *solver, const point_set *points, const k_region *peaks,
                         double accuracy)
{
    const potential_facts *facts = &solver->potential->facts;
    double until = facts->radius * points_largest(points, solver->formula_from / facts->radius);
    double from = fmax(fmax(least_first_order_k, peaks->radius), 2 * facts->peak * facts->rms);
    if (solver->asked ||
        potential_fourier_scales(solver->potential, until).seconds > longest_first_order_seconds)
        return INFINITY;
    while (from <= until && error_at(solver, peaks, from) > accuracy)
        from *= exp2(1.0 / STEPS_IN_AN_OCTAVE);
    return from <= until && repays(solver, points, from) ? from : INFINITY;
}

void first_order_value(const k_solver *solver, const k_region *peaks, double complex k, outcome *result)
{
    const potential_facts *facts = &solver->potential->facts;
    double abs_k = cabs(k);
    double complex *modes = malloc((2 * (size_t)facts->band + 1) * sizeof *modes);
    bool done = modes && potential_fourier_circle(solver->potential, abs_k, modes, NULL) == DBAR_OK;
    result->value = done ? facts->sigma * series_circle_sum(modes, facts->band, k / abs_k) : 0;
    result->error = done ? error_at(solver, peaks, abs_k) : INFINITY;
    free(modes);
}
