/* Points come circle by circle. So each new radius gets one padded FFT, and each point a short Lagrange
 * interpolation between the fine angles, which is exact to rounding at this oversampling. */
#include "potential/samples/interpolation/circles.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/chebyshev.h"
#include "base/error.h"

enum { OVERSAMPLING = 8, ANGLE_ORDER = 18, MAX_ANGLES = 1 << 20 };

/* The order |n| of the mode at an index in FFTW's order. */
static size_t mode_order(const circles *all, size_t index)
{
    return 2 * index <= all->angles ? index : all->angles - index;
}

void circles_add(const circles *all, long row, double weight, double complex *series)
{
    const double complex *modes = all->modes + (size_t)labs(row) * all->angles;
    for (size_t n = 0; row >= 0 && n < all->angles; n++)
        series[n] += weight * modes[n];
    for (size_t n = 0; row < 0 && n < all->angles; n++)
        series[n] += (mode_order(all, n) % 2 == 0 ? weight : -weight) * modes[n];
}

static void move_to_circle(circles *all, double radius)
{
    size_t angles = all->angles, count = all->fine_count;
    all->radius = radius;
    memset(all->series, 0, angles * sizeof *all->series);
    all->blend(all, radius, all->series);
    /* Analysis undoes itself if the modes are reversed and scaled. */
    memset(all->fine, 0, count * sizeof *all->fine);
    for (size_t n = 0; n < angles; n++)
        all->fine[2 * n <= angles ? (count - n) % count : angles - n] = all->series[n] * (double)count;
    if (angles % 2 == 0) /* the last mode is a cosine, which keeps real samples real */
        all->fine[angles / 2] = all->fine[count - angles / 2] /= 2;
    bool failed = fourier_analyse(all->fine, 1, (int)count) != DBAR_OK;
    for (size_t i = 0; failed && i < count; i++)
        all->fine[i] = NAN;
    memcpy(all->fine + count, all->fine, ANGLE_ORDER * sizeof *all->fine);
}

static int circles_sample(void *data, size_t count, const double complex *z, double complex *q)
{
    circles *all = data;
    long period = (long)all->fine_count;
    for (size_t i = 0; i < count; i++) {
        double radius = modulus(z[i]);
        if (!(radius <= all->kept.data.disk.radius * (1 + 1e-9))) {
            q[i] = 0;
            continue;
        }
        if (!(fabs(radius - all->radius) <= 4 * DBL_EPSILON * radius))
            move_to_circle(all, radius);
        double position = carg(z[i]) * ((double)period / (2 * M_PI)), weights[ANGLE_ORDER];
        long first = (long)floor(position) - (ANGLE_ORDER / 2 - 1);
        lagrange_weights(&all->rules, ANGLE_ORDER, position - (double)first, weights);
        q[i] = chebyshev_sum(all->fine + (first < 0 ? first + period : first), weights, ANGLE_ORDER);
    }
    return 0;
}

static void circles_destroy(void *data)
{
    circles *all = data;
    free(all->fine);
    free(all->series);
    free(all->modes);
    free(all->blend_data);
    free(all);
}

dbar_code circles_create(const sampling *data, blend_fn blend, source *out)
{
    const samples *set = data->set;
    if (set->columns > MAX_ANGLES)
        return FAIL(DBAR_ERROR_INPUT, "polar samples may have at most %d angles; use fewer", MAX_ANGLES);
    circles *all = calloc(1, sizeof *all);
    if (all == NULL)
        return FAIL_MEMORY();
    *out = (source){.sample = circles_sample, .destroy = circles_destroy, .data = all};
    sampling_keep(data, &all->kept);
    lagrange_prepare(&all->rules);
    all->blend = blend;
    all->radius = NAN;
    all->angles = set->columns;
    for (all->fine_count = 64; all->fine_count < OVERSAMPLING * all->angles;)
        all->fine_count *= 2;
    all->modes = malloc(set->rows * all->angles * sizeof *all->modes);
    all->series = malloc(all->angles * sizeof *all->series);
    all->fine = malloc((all->fine_count + ANGLE_ORDER) * sizeof *all->fine);
    if (all->modes == NULL || all->series == NULL || all->fine == NULL)
        return FAIL_MEMORY();
    memcpy(all->modes, set->values, set->rows * all->angles * sizeof *all->modes);
    return fourier_analyse(all->modes, (int)set->rows, (int)all->angles);
}

/* A symmetry leaves only every m-th term, and the last few may then be zero by chance. This is the
 * widest gap between terms that stand out from those after them and from rounding. */
static size_t widest_gap(const double *energy, size_t count, double rounding)
{
    size_t widest = 0, next = 0;
    double later = 0;
    for (size_t n = count; n-- > 0;) {
        if (n > 0 && (energy[n] < 1e-2 * later || energy[n] <= rounding))
            continue;
        if (next > n + widest)
            widest = next - n;
        next = n;
        later = fmax(later, energy[n]);
    }
    return widest;
}

/* The last terms are taken to go on as white noise would, which also covers a slow decay. */
double series_tail(const double *energy, size_t count)
{
    double rounding = 0;
    size_t peak = count / 3;
    for (size_t n = 0; n < count; n++) {
        rounding += 1e-28 * energy[n];
        peak = n > peak && energy[n] > energy[peak] ? n : peak;
    }
    size_t window = MAX(MIN(widest_gap(energy, count, rounding), count / 2), count / 16);
    /* Aliases can fill the gaps; then a late peak shows that the terms are not yet falling. */
    if (2 * peak >= count && energy[peak] > rounding)
        window = MAX(window, count - peak);
    window = MIN(MAX(window, 2), count);
    double sum = 0;
    for (size_t n = count - window; n < count; n++)
        sum += energy[n];
    return sqrt(sum * (double)count / (double)window);
}

dbar_code circles_angular_error(const circles *all, size_t first, size_t last, double *error)
{
    const sampling *data = &all->kept.data;
    size_t orders = all->angles / 2 + 1;
    double *energy = calloc(orders, sizeof *energy), total_weight = 0;
    if (energy == NULL)
        return FAIL_MEMORY();
    for (size_t row = first; row <= last; row++) {
        double weight = cabs(samples_point(data->set, &data->disk, row, 0)) + data->step;
        total_weight += weight;
        for (size_t n = 0; n < all->angles; n++)
            energy[mode_order(all, n)] += weight * abs_squared(all->modes[row * all->angles + n]);
    }
    *error = series_tail(energy, orders) / sqrt(total_weight);
    free(energy);
    return DBAR_OK;
}
