#include "potential/resolve.h"

#include <stdlib.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"
#include "model/errors.h"
#include "potential/extent.h"
#include "potential/rings.h"

enum {
    FIRST_NR = 256, /* dense enough that a narrow bump shows */
    FIRST_NPHI = 512,
    MAX_NR = 2048,
    MAX_NPHI = 4096,
    HALVING_NR = 512, /* a formula that needs more radii is cut into two rings */
    MAX_RINGS = 192,
    ROUGH_ORDER = 64, /* what is kept of a q that is not smooth, so that solves stay cheap */
    CHECKS = 128
};

static const double sample_budget = 1.5e7; /* bounds the time spent on a q that never resolves */

typedef struct resolver {
    const source *function;
    potential_facts *facts;
    series *q;
    double radius;
    double noise;     /* of Q */
    double sampled;   /* points so far */
    double mass_seen; /* the largest mean |Q| that a ring has contributed */
    double radial[MAX_NR + 1], angular[MAX_NPHI / 2 + 2];
} resolver;

/* One sampling of one ring. Sizes are root mean squares on it, and mass and energy are its integrals. */
typedef struct attempt {
    series_ring ring;
    double mass, energy, peak, strength;
    double complex peak_at;
    double rounding; /* of evaluating q */
    double radial_tail, angular_tail;
    bool radial_done, angular_done;
    double unseen; /* mean |Q - series| over the disk, from the points between the nodes */
} attempt;

static dbar_code sample_scaled(resolver *work, size_t count, double complex *z, double complex *q)
{
    for (size_t i = 0; i < count; i++)
        z[i] *= work->radius;
    TRY(source_sample(work->function, count, z, q));
    for (size_t i = 0; i < count; i++)
        q[i] *= work->radius;
    work->sampled += (double)count;
    return DBAR_OK;
}

static dbar_code sample_ring(resolver *work, int nr, int nphi, attempt *trial)
{
    series_ring *ring = &trial->ring;
    int circles = MIN(nr, MAX(1, 32768 / nphi)); /* a call; both are powers of two */
    double complex *values = malloc((size_t)nr * nphi * sizeof *values);
    double complex *z = malloc((size_t)(circles + 1) * nphi * sizeof *z), *turn = z + (size_t)circles * nphi;
    double weights[MAX_NR];
    dbar_code code = values && z ? chebyshev_weights(nr, weights) : FAIL_MEMORY();
    for (int m = 0; !code && m < nphi; m++)
        turn[m] = unit_root(m, nphi);
    for (int first = 0; !code && first < nr; first += circles) {
        for (int i = 0; i < circles; i++) {
            double r = gauss_node(first + i, nr, ring->inner, ring->outer);
            for (int m = 0; m < nphi; m++)
                z[i * nphi + m] = r * turn[m];
        }
        code = sample_scaled(work, (size_t)circles * nphi, z, values + (size_t)first * nphi);
    }
    for (int i = 0; !code && i < nr; i++) {
        double r = gauss_node(i, nr, ring->inner, ring->outer), mass = 0, energy = 0, top = 0;
        for (int m = 0; m < nphi; m++) {
            double complex value = values[(size_t)i * nphi + m];
            double power = abs_squared(value), size = power > 1e-200 ? sqrt(power) : cabs(value);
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
    if (!code)
        code = series_ring_from_values(ring, values, nr, nphi);
    free(values);
    free(z);
    return code;
}

/* The size below which an error on this ring is not worth resolving. */
static double negligible(const resolver *work, const attempt *trial)
{
    return fmax(fmax(trial->rounding, 0.25 * work->noise),
                0.25 * DBL_EPSILON * work->mass_seen / series_ring_area(&trial->ring));
}

/* A tail is done if it is negligible, or if it is small and flat: the noise of evaluating q. */
static bool tail_is_done(const resolver *work, const attempt *trial, const double *tail, int length)
{
    double last = tail[3 * length / 4];
    return last <= negligible(work, trial) ||
           (last <= fmax(noise_plateau * trial->peak, 2 * work->noise) && tail[length / 2] <= 2 * last);
}

/* How many leading terms to keep. White noise has half its size in the last quarter. */
static int terms_to_keep(const resolver *work, const attempt *trial, const double *tail, int length,
                         bool done)
{
    double last = tail[3 * length / 4];
    double drop = fmax(2.5 * last, 0.25 * negligible(work, trial));
    if (!done)
        drop = fmax(drop, fmin(tail[MIN(length, ROUGH_ORDER)], 1000 * last));
    int kept = 1;
    while (kept < length && tail[kept] > drop)
        kept++;
    return done || tail[0] > drop ? kept : MIN(length, ROUGH_ORDER);
}

/* Compares the series with q between the nodes, where an aliased mode shows, and at both edges, where a
 * jump can hide beyond the last node. */
static dbar_code check_between_nodes(resolver *work, attempt *trial, int nr, double expected)
{
    const series_ring *ring = &trial->ring;
    double width = ring->outer - ring->inner, hair = fmin(1e-14, 1e-3 * width);
    double complex z[CHECKS], fitted[CHECKS], q[CHECKS];
    for (int i = 0; i < CHECKS; i++) {
        double r = i < 16   ? ring->outer - hair
                   : i < 32 ? ring->inner + (ring->inner > 0 ? hair : 0.01 * width)
                            : ring->inner + width * (0.001 + 0.998 * hash_uniform(1, i));
        z[i] = r * cexp(2 * M_PI * I * hash_uniform(2, i));
    }
    TRY(series_ring_evaluate(ring, CHECKS, z, fitted));
    TRY(sample_scaled(work, CHECKS, z, q));
    double edge = 0, inside = 0;
    for (int i = 0; i < CHECKS; i++)
        if (i < 32)
            edge = fmax(edge, cabs(q[i] - fitted[i]));
        else
            inside += cabs(q[i] - fitted[i]) / (CHECKS - 32);
    double area = series_ring_area(ring), sliver = 4 * area * gauss_node(0, nr, 0, 1);
    if (inside > aliasing_threshold * expected) {
        trial->radial_done = trial->angular_done = false;
        trial->unseen += lost_and_folded * inside * area;
    } else if (edge * sliver > expected * area) {
        trial->radial_done = false;
        trial->unseen += edge * sliver;
    }
    return DBAR_OK;
}

/* Samples the ring, and leaves its series cut to the terms that matter. */
static dbar_code try_grid(resolver *work, int nr, int nphi, attempt *trial)
{
    TRY(sample_ring(work, nr, nphi, trial));
    work->mass_seen = fmax(work->mass_seen, trial->mass);
    series_ring_tails(&trial->ring, work->radial, work->angular);
    trial->rounding = evaluation_roundings * DBL_EPSILON * work->radial[0];
    trial->radial_done = tail_is_done(work, trial, work->radial, nr);
    trial->angular_done = tail_is_done(work, trial, work->angular, nphi / 2 + 1);
    int degrees = terms_to_keep(work, trial, work->radial, nr, trial->radial_done);
    int modes = terms_to_keep(work, trial, work->angular, nphi / 2 + 1, trial->angular_done);
    trial->radial_tail = work->radial[degrees];
    trial->angular_tail = work->angular[modes];
    /* What lies beyond the grid has been folded onto it, and is about as large as its last part. */
    double beyond =
        (trial->radial_done ? 0 : work->radial[nr / 2]) + (trial->angular_done ? 0 : work->angular[nphi / 4]);
    trial->unseen = lost_and_folded * beyond * series_ring_area(&trial->ring);
    series_ring_truncate(&trial->ring, modes - 1, degrees);
    if (!trial->radial_done || !trial->angular_done)
        return DBAR_OK;
    double expected = trial->radial_tail + trial->angular_tail + negligible(work, trial) + work->noise;
    return check_between_nodes(work, trial, nr, expected + DBL_EPSILON * trial->peak);
}

static dbar_code accept(resolver *work, attempt *trial)
{
    potential_facts *facts = work->facts;
    double dropped = hypot(trial->radial_tail, trial->angular_tail);
    /* Rounding averages out, and the solver's own floor covers it. */
    facts->error += tail_to_mean * series_ring_area(&trial->ring) * fmax(0, dropped - 2 * trial->rounding) +
                    trial->unseen;
    facts->mass += trial->mass;
    facts->strength += trial->strength;
    facts->rms = hypot(facts->rms, sqrt(trial->energy));
    facts->peak = fmax(facts->peak, trial->peak);
    return series_append(work->q, &trial->ring);
}

/* NOLINTNEXTLINE(misc-no-recursion): a ring is halved at most until it is 1e-12 wide */
static dbar_code resolve_ring(resolver *work, double inner, double outer, int nr, int nphi, int waiting)
{
    for (;;) {
        attempt trial = {.ring = {.inner = inner, .outer = outer}};
        dbar_code code = try_grid(work, nr, nphi, &trial);
        bool done = trial.radial_done && trial.angular_done, affordable = work->sampled < sample_budget;
        if (!code && !done && work->noise == 0)
            code = source_check_pole(work->function, work->radius, work->radius * trial.peak_at,
                                     work->radius * outer / nr);
        /* Halving closes in on a circle along which q is singular, such as an undeclared break. */
        bool halve = !done && affordable && work->noise == 0 && trial.angular_done && outer - inner > 1e-12 &&
                     nr >= HALVING_NR * sqrt(outer - inner) && work->q->count + waiting < MAX_RINGS;
        bool more_radii = !trial.radial_done && nr < MAX_NR,
             more_angles = !trial.angular_done && nphi < MAX_NPHI;
        /* A formula that is still far off at this size is not smooth. */
        bool hopeless = work->noise == 0 && nphi >= MAX_NPHI / 2 && !trial.angular_done;
        if (!code && !halve && (!affordable || hopeless || !(more_radii || more_angles)))
            return accept(work, &trial);
        int band = trial.ring.band;
        free(trial.ring.c);
        TRY(code);
        if (halve) {
            double middle = 0.5 * (inner + outer);
            while (nphi > 64 && nphi > 8 * band)
                nphi /= 2;
            nr = MAX(64, MIN(nr, HALVING_NR) / 2);
            TRY(resolve_ring(work, inner, middle, nr, nphi, waiting + 1));
            inner = middle;
        } else {
            nr *= more_radii ? 2 : 1;
            nphi *= more_angles ? 2 : 1;
        }
    }
}

/* If the imaginary part is lost in what the series has dropped, this removes it and says so. */
static bool make_real(series *q, const potential_facts *facts)
{
    double imaginary = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < q->count; i++) {
            series_ring *ring = &q->ring[i];
            double power = 0;
            for (int n = 0; n <= ring->band; n++)
                for (int j = 0; j < ring->degrees; j++) {
                    double complex *ahead = series_mode(ring, n) + j, *behind = series_mode(ring, -n) + j;
                    double complex mean = 0.5 * (*ahead + conj(*behind));
                    power += 2 * abs_squared((*ahead - mean) * (1 / fmax(facts->peak, DBL_MIN)));
                    if (pass == 1) {
                        *ahead = mean;
                        *behind = conj(mean);
                    }
                }
            imaginary += series_ring_area(ring) * sqrt(power) * facts->peak;
        }
        if (pass == 0 && imaginary > 2 * DBL_EPSILON * facts->mass)
            return false;
    }
    return true;
}

dbar_code resolve_rings(const source *function, dbar_potential *potential)
{
    potential_facts *facts = &potential->facts;
    facts->geometry = GEOMETRY_RINGS;
    if (!(potential->q = calloc(1, sizeof(series))))
        return FAIL_MEMORY();
    resolver work = {function, facts, potential->q, facts->radius, .noise = function->noise * facts->radius};
    if (function->noise == 0)
        TRY(source_check_edges(function, facts->radius));
    for (size_t i = 0; i <= facts->break_count; i++) {
        double inner = i > 0 ? facts->breaks[i - 1] / facts->radius : 0;
        double outer = i < facts->break_count ? facts->breaks[i] / facts->radius : 1;
        int denser = function->may_jump ? 4 : 1, nr = FIRST_NR * denser;
        while (nr > 32 && nr >= 2 * FIRST_NR * denser * (outer - inner))
            nr /= 2;
        TRY(resolve_ring(&work, inner, outer, nr, FIRST_NPHI * denser, (int)(facts->break_count - i)));
    }
    if (function->may_jump && facts->peak == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "the potential is zero at every node, so whatever its comparisons select is outside the "
                    "disk or too small to see; check them, or shrink the radius");
    facts->error += work.noise;
    facts->real = make_real(work.q, facts);
    return rings_describe(work.q, facts);
}
