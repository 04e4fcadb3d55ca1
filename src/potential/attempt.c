#include "potential/attempt.h"

#include <assert.h>
#include <stdlib.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "model/errors.h"
#include "potential/extent.h"

enum { POINTS_A_CALL = 32768, JITTER_RAYS = 4 };

/* These decide where a series is cut; wherever that is, the error counts what was dropped. */
static const double negligible_share = 0.25; /* of the noise, or of one rounding of the mass */
static const double white_noise_cut = 2.5;   /* of the last quarter, which has half of white noise's size */
static const double rough_cut = 1000;        /* of the last quarter, if the series has not converged */
static const double wide_roundings = 8;      /* of max |Q|: high modes below this are rounding */

static const double least_power = 1e-200; /* a smaller square may have underflowed */

dbar_code sampler_sample(sampler *work, size_t count, double complex *z, double complex *q)
{
    for (size_t i = 0; i < count; i++)
        z[i] *= work->radius;
    TRY(source_sample(work->function, count, z, q));
    for (size_t i = 0; i < count; i++)
        q[i] *= work->radius;
    work->sampled += (double)count;
    return DBAR_OK;
}

double sampler_goal(const sampler *work)
{
    return potential_share * work->tol * fmin(work->mass_seen, 1 / work->radius);
}

/* A node is off by a rounding of its radius, which shows where q is steep. A few rays tell. */
static double node_jitter(const attempt *trial, const double complex *values)
{
    const series_ring *ring = &trial->ring;
    double largest = 0, before = gauss_node(0, trial->nr, ring->inner, ring->outer);
    for (int i = 1; i < trial->nr; i++, values += trial->nphi) {
        double r = gauss_node(i, trial->nr, ring->inner, ring->outer);
        for (int m = 0; r > before && m < trial->nphi; m += trial->nphi / JITTER_RAYS)
            largest = fmax(largest, r * cabs(values[trial->nphi + m] - values[m]) / (r - before));
        before = r;
    }
    return DBL_EPSILON * largest / sqrt(trial->nr);
}

static interval wide_radii(const attempt *trial, const double complex *modes)
{
    const series_ring *ring = &trial->ring;
    interval wide = {INFINITY, -INFINITY};
    double unit = 1 / fmax(wide_roundings * DBL_EPSILON * trial->peak, DBL_MIN);
    for (int i = 0; i < trial->nr; i++, modes += trial->nphi) {
        double power = 0;
        for (int m = ROUGH_ORDER; m <= trial->nphi - ROUGH_ORDER; m++)
            power += abs_squared(modes[m] * unit);
        if (power > 1)
            wide = interval_hull(wide, (interval){gauss_node(i - 1, trial->nr, ring->inner, ring->outer),
                                                  gauss_node(i + 1, trial->nr, ring->inner, ring->outer)});
    }
    return wide;
}

static dbar_code sample_ring(sampler *work, attempt *trial)
{
    series_ring *ring = &trial->ring;
    int nr = trial->nr, nphi = trial->nphi, circles = MIN(nr, MAX(1, POINTS_A_CALL / nphi));
    double complex *values = malloc((size_t)nr * nphi * sizeof *values);
    double complex *z = malloc((size_t)(circles + 1) * nphi * sizeof *z), *turn = z + (size_t)circles * nphi;
    double weights[MOST_RADII];
    dbar_code code = values && z ? chebyshev_weights(nr, weights) : FAIL_MEMORY();
    for (int m = 0; !code && m < nphi; m++)
        turn[m] = unit_root(m, nphi);
    for (int first = 0; !code && first < nr; first += circles) {
        circles = MIN(circles, nr - first);
        for (int i = 0; i < circles; i++) {
            double r = gauss_node(first + i, nr, ring->inner, ring->outer);
            for (int m = 0; m < nphi; m++)
                z[i * nphi + m] = r * turn[m];
        }
        code = sampler_sample(work, (size_t)circles * nphi, z, values + (size_t)first * nphi);
    }
    for (int i = 0; !code && i < nr; i++) {
        double r = gauss_node(i, nr, ring->inner, ring->outer), mass = 0, energy = 0, top = 0;
        for (int m = 0; m < nphi; m++) {
            double complex value = values[(size_t)i * nphi + m];
            double power = abs_squared(value), size = power > least_power ? sqrt(power) : cabs(value);
            mass += size;
            energy += power;
            top = MAX(top, size);
            if (size > trial->peak) {
                trial->peak = size;
                trial->peak_at = r * turn[m];
            }
        }
        double weight = 2 * r * (ring->outer - ring->inner) * weights[i] / nphi;
        trial->mass += weight * mass;
        trial->energy += weight * energy;
        trial->strength += (ring->outer - ring->inner) * weights[i] * top;
    }
    if (!code) {
        trial->jitter = node_jitter(trial, values);
        code = fourier_analyse(values, nr, nphi);
    }
    if (!code) {
        trial->wide = wide_radii(trial, values);
        code = series_ring_from_modes(ring, values, nr, nphi);
    }
    free(values);
    free(z);
    return code;
}

/* The size below which an error on this ring is not worth resolving. */
static double negligible(const sampler *work, const attempt *trial)
{
    return fmax(fmax(trial->rounding, negligible_share * work->noise),
                negligible_share * DBL_EPSILON * work->mass_seen / series_ring_area(&trial->ring));
}

/* A tail is done if it is negligible, or if it is small and flat: the noise of evaluating q. */
static bool tail_is_done(const sampler *work, const attempt *trial, const double *tail, int length)
{
    double last = tail[3 * length / 4];
    double noise = fmax(noise_plateau * trial->peak, 2 * fmax(work->noise, trial->jitter));
    return last <= negligible(work, trial) || (last <= noise && tail[length / 2] <= 2 * last);
}

/* How many leading terms to keep. */
static int terms_to_keep(const sampler *work, const attempt *trial, const double *tail, int length, bool done)
{
    double last = tail[3 * length / 4];
    double drop = fmax(white_noise_cut * last, negligible_share * negligible(work, trial));
    if (!done)
        drop = fmax(drop, fmin(tail[MIN(length, ROUGH_ORDER)], rough_cut * last));
    int kept = 1;
    while (kept < length && tail[kept] > drop)
        kept++;
    return done || tail[0] > drop ? kept : MIN(length, ROUGH_ORDER);
}

void attempt_choose_cut(const sampler *work, attempt *trial, int degrees, int modes)
{
    trial->degrees = degrees;
    trial->modes = modes;
    trial->radial_tail = work->radial[degrees];
    trial->angular_tail = work->angular[modes];
    /* What lies beyond the grid has been folded onto it, and is about as large as its last part. */
    double beyond = (trial->radial_done ? 0 : work->radial[trial->nr / 2]) +
                    (trial->angular_done ? 0 : work->angular[trial->nphi / 4]);
    trial->unseen = lost_and_folded * beyond * series_ring_area(&trial->ring);
}

dbar_code attempt_make(sampler *work, attempt *trial)
{
    assert(trial->nr <= MOST_RADII && trial->nphi <= MOST_ANGLES);
    int modes = trial->nphi / 2 + 1;
    TRY(sample_ring(work, trial));
    work->mass_seen = fmax(work->mass_seen, trial->mass);
    series_ring_tails(&trial->ring, work->radial, work->angular);
    trial->rounding = evaluation_roundings * DBL_EPSILON * work->radial[0];
    trial->radial_done = tail_is_done(work, trial, work->radial, trial->nr);
    trial->angular_done = tail_is_done(work, trial, work->angular, modes);
    attempt_choose_cut(work, trial, terms_to_keep(work, trial, work->radial, trial->nr, trial->radial_done),
                       terms_to_keep(work, trial, work->angular, modes, trial->angular_done));
    return DBAR_OK;
}

double attempt_expected_miss(const sampler *work, const attempt *trial)
{
    return trial->radial_tail + trial->angular_tail + negligible(work, trial) + work->noise +
           DBL_EPSILON * trial->peak;
}

/* Rounding averages out, and the solver's own floor covers it. */
double attempt_error(const attempt *trial)
{
    double dropped = hypot(trial->radial_tail, trial->angular_tail);
    return tail_to_mean * series_ring_area(&trial->ring) * fmax(0, dropped - 2 * trial->rounding) +
           trial->unseen;
}
