#include "potential/rough.h"

#include <assert.h>
#include <lapack.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "model/errors.h"
#include "potential/hankel.h"

/* Aliasing is measured on circles up to |k| r = 8, for which this many modes and degrees suffice. */
enum { LOW_ORDER = 32, LOW_ANGLES = 64 };
static const double low_circles[] = {0, 1, 2, 3, 4, 6, 8};

/* What is dropped is followed in k as far as so many modes and degrees reach. */
enum { FOLLOWED_BAND = 256, FOLLOWED_DEGREES = 144 };

/* The other samplings, in eighths of the nodes each way. */
static const int other_eighths[] = {4, 3};

/* A ring is sampled on up to so many points; and on up to the second number, if aliasing is within the third
 * factor of the goal. It keeps at most the fourth number of degrees times modes, so that solves stay cheap.
 */
static const double cheap_points = 1 << 21, most_points = 1 << 23, promising_within = 16,
                    most_terms = 1 << 17;

/* A cut is enlarged if it would come within this factor of the goal. */
static const double attainable_within = 8;

/* int T_j T_l dx */
static double chebyshev_overlap(int j, int l)
{
    double sum = j + l, difference = j - l;
    return (j + l) % 2 ? 0 : 1 / (1 - sum * sum) + 1 / (1 - difference * difference);
}

/* part, whose band and degrees are set, becomes the nearest such series to whole in the norm of dr dphi.
 * Cutting the Chebyshev series instead would leave an error at the edges that does not cancel. */
static dbar_code project(const series_ring *whole, series_ring *part)
{
    lapack_int kept = MIN(part->degrees, whole->degrees), dropped = whole->degrees - kept, failed = 0;
    double *gram = malloc((size_t)kept * whole->degrees * sizeof *gram);
    if (!gram || series_ring_allocate(part)) {
        free(gram);
        return FAIL_MEMORY();
    }
    for (int l = 0; l < whole->degrees; l++)
        for (int j = 0; j < kept; j++)
            gram[(size_t)l * kept + j] = chebyshev_overlap(j, l);
    LAPACK_dposv("L", &kept, &dropped, gram, &kept, gram + (size_t)kept * kept, &kept, &failed);
    assert(!failed);
    for (int n = -MIN(part->band, whole->band); n <= MIN(part->band, whole->band); n++) {
        const double complex *from = series_mode(whole, n);
        double complex *to = memcpy(series_mode(part, n), from, kept * sizeof *from);
        for (int l = kept; l < whole->degrees; l++)
            for (int j = 0; j < kept; j++)
                to[j] += gram[(size_t)l * kept + j] * from[l];
    }
    free(gram);
    return DBAR_OK;
}

static dbar_code low_part(const series_ring *whole, series_ring *low)
{
    *low = (series_ring){whole->inner, whole->outer, LOW_ORDER, LOW_ORDER};
    return project(whole, low);
}

/* The largest Fourier transform at low |k|. */
static dbar_code largest_transform(series_ring *low, double *largest)
{
    double complex modes[2 * LOW_ORDER + 1];
    *largest = 0;
    for (size_t i = 0; i < COUNT_OF(low_circles); i++) {
        TRY(hankel_circle(&(series){1, low}, low_circles[i] / low->outer, LOW_ORDER, modes, NULL));
        for (int j = 0; j < LOW_ANGLES; j++)
            *largest = fmax(*largest, cabs(series_circle_sum(modes, LOW_ORDER, unit_root(j, LOW_ANGLES))));
    }
    return DBAR_OK;
}

static dbar_code distance_from_other(sampler *work, const attempt *trial, const series_ring *low, int eighths,
                                     double *distance)
{
    attempt other = {.ring = {low->inner, low->outer},
                     .nr = trial->radial_done ? trial->nr : trial->nr / 8 * eighths,
                     .nphi = trial->nphi / 8 * eighths};
    series_ring difference = {0};
    dbar_code code = attempt_make(work, &other);
    if (!code)
        code = low_part(&other.ring, &difference);
    for (size_t i = 0; !code && i < series_ring_size(low); i++)
        difference.c[i] -= low->c[i];
    if (!code)
        code = largest_transform(&difference, distance);
    free(other.ring.c);
    free(difference.c);
    return code;
}

/* Aliasing falls at least like the spacing, as it does for a jump along a ray. One other sampling might agree
 * by chance. This leaves the sampler's tails those of the trial. */
static dbar_code measure_aliasing(sampler *work, const attempt *trial, double *aliasing)
{
    series_ring low;
    dbar_code code = low_part(&trial->ring, &low);
    *aliasing = 0;
    for (size_t i = 0; !code && i < COUNT_OF(other_eighths); i++) {
        double distance = 0;
        code = distance_from_other(work, trial, &low, other_eighths[i], &distance);
        *aliasing = fmax(*aliasing, aliasing_margin * distance / (8.0 / other_eighths[i] - 1));
    }
    free(low.c);
    series_ring_tails(&trial->ring, work->radial, work->angular);
    return code;
}

static dbar_code sample_finely(sampler *work, attempt *trial, double *aliasing)
{
    for (;;) {
        TRY(measure_aliasing(work, trial, aliasing));
        int nr = trial->radial_done ? trial->nr : 2 * trial->nr, nphi = 2 * trial->nphi;
        double goal = sampler_goal(work);
        if (*aliasing <= goal || nr > MOST_RADII || nphi > MOST_ANGLES ||
            (double)nr * nphi > (*aliasing < promising_within * goal ? most_points : cheap_points))
            return DBAR_OK;
        free(trial->ring.c);
        *trial = (attempt){.ring = {trial->ring.inner, trial->ring.outer}, .nr = nr, .nphi = nphi};
        TRY(attempt_make(work, trial));
    }
}

/* What is dropped in one direction, times q's part from half the cut on, over the frequency at the cut. */
static double second_order(const sampler *work, const attempt *trial, int kept, bool radial)
{
    const series_ring *ring = &trial->ring;
    const double *tail = radial ? work->radial : work->angular;
    double frequency = radial ? 2 * kept / (ring->outer - ring->inner) : kept / ring->outer;
    return second_order_gain * series_ring_area(ring) * tail[kept] * tail[kept / 2] / frequency;
}

/* Enlarges the cut until the second order is below the goal, if that can be done. */
static void enlarge_cut(const sampler *work, const attempt *trial, double goal, int *degrees, int *modes)
{
    int radial = *degrees, angular = *modes;
    for (;;) {
        double in_r = second_order(work, trial, radial, true),
               in_phi = second_order(work, trial, angular, false);
        if (in_r + in_phi <= attainable_within * goal) {
            *degrees = radial;
            *modes = angular;
        }
        int *larger = in_r > in_phi ? &radial : &angular;
        *larger += (*larger + 1) / 2;
        if (in_r + in_phi <= goal || radial > MAX(*degrees, trial->nr / 2) ||
            angular > MAX(*modes, trial->nphi / 3) || (double)radial * angular > most_terms)
            return;
    }
}

/* The share of an exponential whose phase swings by x that lies in its terms from n on, by Kapteyn's bound on
 * J_n(x). */
static double beyond_cut(int n, double x)
{
    return x < n ? fmin(1, bessel_tail_gain * exp(sqrt((n - x) * (n + x)) - n * acosh(n / x))) : 1;
}

/* What the cut has dropped, as far as it lies within the modes and degrees that are followed. */
static dbar_code dropped_part(const series_ring *whole, const series_ring *kept, series_ring *dropped)
{
    *dropped = (series_ring){whole->inner, whole->outer, FOLLOWED_BAND, FOLLOWED_DEGREES};
    TRY(project(whole, dropped));
    for (int n = -kept->band; n <= kept->band; n++)
        for (int j = 0; j < kept->degrees; j++)
            series_mode(dropped, n)[j] -= series_mode(kept, n)[j];
    return DBAR_OK;
}

/* Raises *largest to a bound on the transform of what was dropped, on one circle. */
static dbar_code follow_dropped(series_ring *dropped, double abs_k, double *largest)
{
    double complex modes[2 * FOLLOWED_BAND + 1];
    double sum = 0;
    TRY(hankel_circle(&(series){1, dropped}, abs_k, FOLLOWED_BAND, modes, NULL));
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        sum += cabs(modes[i]);
    *largest = fmax(*largest, dropped_margin * sum);
    return DBAR_OK;
}

/* Where the exponential reaches beyond the cut, the transform of what was dropped is far below its size. */
static dbar_code add_first_order(const attempt *trial, const series_ring *whole, double aliasing,
                                 double *first)
{
    const series_ring *ring = &trial->ring;
    series_ring dropped = {0};
    bool followed = ring->band < FOLLOWED_BAND && ring->degrees <= FOLLOWED_DEGREES;
    dbar_code code = followed ? dropped_part(whole, ring, &dropped) : DBAR_OK;
    double transform = 0, size = tail_to_mean * series_ring_area(ring);
    for (int level = 0; !code && level < ERROR_LEVELS; level++) {
        double abs_k = error_level_top(level);
        double in_phi = 2 * abs_k * ring->outer, in_r = abs_k * (ring->outer - ring->inner);
        double reached = size * (trial->angular_tail * beyond_cut(trial->modes, in_phi) +
                                 trial->radial_tail * beyond_cut(trial->degrees - 1, in_r));
        followed &= in_phi < FOLLOWED_BAND - LOW_ORDER && in_r < FOLLOWED_DEGREES - LOW_ORDER;
        if (followed && reached > aliasing)
            code = follow_dropped(&dropped, abs_k, &transform);
        else
            transform = reached;
        first[level] += aliasing + fmin(reached, transform);
    }
    free(dropped.c);
    return code;
}

dbar_code rough_fit(sampler *work, double strength, attempt *trial, rough_effect *sums)
{
    /* The spectrum of a very narrow bump is flat, and passes for noise. */
    int degrees = trial->radial_done ? trial->degrees : MAX(trial->degrees, MIN(ROUGH_ORDER, trial->nr));
    int modes = MAX(trial->modes, MIN(ROUGH_ORDER, trial->nphi / 2));
    double aliasing, goal = sampler_goal(work);
    TRY(sample_finely(work, trial, &aliasing));
    if (aliasing <= attainable_within * goal)
        enlarge_cut(work, trial, goal / fmin(1, strength + trial->strength), &degrees, &modes);
    attempt_choose_cut(work, trial, degrees, modes);
    trial->unseen = fmax(trial->unseen, aliasing);
    sums->error += attempt_error(trial);
    sums->second += second_order(work, trial, degrees, true) + second_order(work, trial, modes, false);
    series_ring whole = trial->ring;
    trial->ring = (series_ring){whole.inner, whole.outer, modes - 1, degrees};
    dbar_code code = project(&whole, &trial->ring);
    if (!code)
        code = add_first_order(trial, &whole, aliasing, sums->first);
    free(whole.c);
    return code;
}

void rough_describe(const rough_effect *sums, potential_facts *facts)
{
    for (int level = 0; level < ERROR_LEVELS; level++)
        facts->error_cancelled[level] =
            fmax(0, sums->error - sums->first[level] - fmin(1, facts->strength) * sums->second);
}
