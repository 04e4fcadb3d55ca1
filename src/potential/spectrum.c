#include "potential/spectrum.h"

#include <stdlib.h>
#include <string.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "base/numeric.h"
#include "model/errors.h"

enum { LEAST_SECTORS = 32, MOST_SECTORS = 512, BINS = 256 };

/* The scan ends here. Where its steps are long, each circle gets a second one a quarter of the rim's period
 * further on, so that the pair cannot lie on a zero of the rim's wave. */
static const double last_circle = 2e4, longest_step = 0.3, quarter_period = M_PI_4;

/* Returns their number, and lists them unless abs_k is NULL. */
static int place_circles(const dbar_potential *potential, double *abs_k, double *seconds)
{
    int count = 0;
    *seconds = 0;
    for (double next = 0; next < last_circle;) {
        fourier_scales scales = potential_fourier_scales(potential, next);
        double step = fmax(spectrum_step, fmin(spectrum_step * scales.width, longest_step * next));
        for (int twin = 0; twin <= (step > 2 * spectrum_step); twin++, count++) {
            if (abs_k)
                abs_k[count] = next + twin * quarter_period;
            *seconds += scales.seconds;
        }
        next += step;
    }
    return count;
}

double spectrum_seconds(const dbar_potential *potential)
{
    double seconds;
    place_circles(potential, NULL, &seconds);
    return seconds;
}

/* Two for each wave of the highest mode. */
static int angles_for(int band)
{
    int angles = LEAST_SECTORS;
    while (angles < 2 * band + 2)
        angles *= 2;
    return angles;
}

size_t spectrum_doubles(const spectrum *self)
{
    return (size_t)self->circles * (SPECTRUM_PARTS * self->sectors + 2 * self->band + 1);
}

dbar_code spectrum_create(const dbar_potential *potential, spectrum *self)
{
    double seconds;
    *self = (spectrum){place_circles(potential, NULL, &seconds),
                       MIN(MOST_SECTORS, angles_for(potential->facts.band)), potential->facts.band,
                       .unscanned = potential_fourier_scales(potential, last_circle).beyond};
    self->abs_k =
        calloc((1 + SPECTRUM_PARTS) * (size_t)self->circles + spectrum_doubles(self), sizeof(double));
    if (!self->abs_k)
        return FAIL_MEMORY();
    self->envelope = self->abs_k + self->circles;
    self->size = self->envelope + SPECTRUM_PARTS * (size_t)self->circles;
    self->modes = self->size + SPECTRUM_PARTS * (size_t)self->circles * self->sectors;
    place_circles(potential, self->abs_k, &seconds);
    return DBAR_OK;
}

void spectrum_free(spectrum *self)
{
    free(self->abs_k);
    *self = (spectrum){0};
}

static double *sizes_on(const spectrum *self, spectrum_part part, int circle)
{
    return self->size + ((size_t)part * self->circles + circle) * self->sectors;
}

dbar_code spectrum_scan(spectrum *self, const dbar_potential *potential, int circle)
{
    int band = potential->facts.band, angles = angles_for(band), width = 2 * band + 1;
    double complex *values = calloc(2 * (size_t)(angles + width), sizeof *values);
    if (!values)
        return FAIL_MEMORY();
    double complex *modes = values + 2 * (size_t)angles, *edge_modes = modes + width;
    dbar_code code = potential_fourier_circle(potential, self->abs_k[circle], modes, edge_modes);
    for (int n = -band; n <= band; n++) { /* analysis with the modes reversed is synthesis */
        self->modes[(size_t)circle * width + band + n] = cabs(modes[band + n]);
        values[(angles - n) % angles] = angles * modes[band + n];
        values[angles + (angles - n) % angles] = angles * (modes[band + n] - edge_modes[band + n]);
    }
    code = code ? code : fourier_analyse(values, 2, angles);
    double *whole = sizes_on(self, SPECTRUM_WHOLE, circle),
           *interior = sizes_on(self, SPECTRUM_INTERIOR, circle);
    for (int i = 0; !code && i < angles; i++) {
        int sector = i / (angles / self->sectors);
        whole[sector] = fmax(whole[sector], cabs(values[i]));
        interior[sector] = fmax(interior[sector], cabs(values[angles + i]));
    }
    free(values);
    return code;
}

static double largest_on(const spectrum *self, spectrum_part part, int circle)
{
    double largest = 0;
    for (int sector = 0; sector < self->sectors; sector++)
        largest = fmax(largest, sizes_on(self, part, circle)[sector]);
    return largest;
}

void spectrum_finish(spectrum *self)
{
    for (int part = 0; part < SPECTRUM_PARTS; part++) {
        double later = self->unscanned;
        for (int circle = self->circles - 1; circle >= 0; circle--)
            self->envelope[part * self->circles + circle] = later =
                fmax(later, largest_on(self, part, circle));
    }
}

/* The last circle at or below this |k|. */
static int circle_below(const spectrum *self, double abs_k)
{
    int low = 0;
    for (int high = self->circles; high - low > 1;)
        *(self->abs_k[(low + high) / 2] <= abs_k ? &low : &high) = (low + high) / 2;
    return low;
}

double spectrum_envelope(const spectrum *self, spectrum_part part, double abs_k)
{
    return self->envelope[part * self->circles + MAX(0, circle_below(self, abs_k) - 1)];
}

/* The interior part is what the edges leave, unless that is more than the whole. */
static double size_at(const spectrum *self, spectrum_part part, int circle, int sector)
{
    return fmin(sizes_on(self, SPECTRUM_WHOLE, circle)[sector], sizes_on(self, part, circle)[sector]);
}

/* The area that one sector of a circle stands for, over pi. */
static double cell_area(const spectrum *self, int circle)
{
    double inner = 0.5 * (self->abs_k[MAX(0, circle - 1)] + self->abs_k[circle]);
    double outer = 0.5 * (self->abs_k[MIN(self->circles - 1, circle + 1)] + self->abs_k[circle]);
    return (outer - inner) * (outer + inner) / self->sectors;
}

/* Below this the scan shows its own rounding, whose integral over the plane would not be small. */
static double noise_of(const spectrum *self)
{
    return spectrum_roundings * DBL_EPSILON * self->envelope[SPECTRUM_WHOLE * self->circles];
}

double spectrum_mass_beyond(const spectrum *self, double abs_k)
{
    double mass = 0;
    for (int circle = circle_below(self, abs_k); circle < self->circles; circle++)
        for (int sector = 0; sector < self->sectors; sector++)
            mass += cell_area(self, circle) *
                    fmax(0, size_at(self, SPECTRUM_INTERIOR, circle, sector) - noise_of(self));
    return mass;
}

double spectrum_mode_mass(const spectrum *self, int n, double abs_k)
{
    double mass = 0;
    for (int circle = MIN(self->circles - 1, circle_below(self, abs_k) + 1); circle >= 0; circle--)
        mass += cell_area(self, circle) * self->sectors *
                self->modes[(size_t)circle * (2 * self->band + 1) + self->band + n];
    return mass;
}

static double interior_envelope(const spectrum *self, int circle)
{
    return fmin(self->envelope[SPECTRUM_WHOLE * self->circles + circle],
                self->envelope[SPECTRUM_INTERIOR * self->circles + circle]);
}

double spectrum_last_peak(const spectrum *self, double threshold)
{
    for (int circle = self->circles - 1; circle > 0; circle--) {
        double size = interior_envelope(self, circle);
        int doubled = circle_below(self, 2 * self->abs_k[circle]);
        if (size > fmax(threshold, noise_of(self)) &&
            size > steepest_tail_fall * interior_envelope(self, doubled))
            return self->abs_k[circle + 1];
    }
    return 0;
}

/* The spectrum seen along one direction, in bins from -extent to extent. */
typedef struct projection {
    double extent, width, centroid;
    double largest[BINS];
    double correlation[BINS]; /* of the mass, by distance */
} projection;

static void project(const spectrum *self, spectrum_part part, int circles, double threshold, int side,
                    projection *seen)
{
    double mass[BINS] = {0}, total = 0, moment = 0, extent = self->abs_k[circles - 1] + spectrum_step;
    *seen = (projection){extent, 2 * extent / BINS};
    for (int sector = 0; sector < self->sectors; sector++) {
        double cosine = cos(2 * M_PI * ((double)sector / self->sectors - (double)side / REGION_SIDES));
        for (int circle = 0; circle < circles; circle++) {
            double size = size_at(self, part, circle, sector), along = cosine * self->abs_k[circle];
            int bin = (int)((along + extent) / seen->width);
            if (size <= threshold)
                continue;
            seen->largest[bin] = fmax(seen->largest[bin], size);
            mass[bin] += size * cell_area(self, circle);
            total += size * cell_area(self, circle);
            moment += size * cell_area(self, circle) * along;
        }
    }
    seen->centroid = total > 0 ? moment / total : 0;
    for (int apart = 0; apart < BINS; apart++)
        for (int bin = apart; bin < BINS; bin++)
            seen->correlation[apart] += mass[bin] * mass[bin - apart];
}

/* Where the bound of the header falls to threshold for this t: the root d of t d^2 - linear d - spread. */
static double chernoff_distance(const projection *seen, double threshold, double t)
{
    double linear = -INFINITY, spread = 0.5 * t * seen->correlation[0];
    for (int bin = 0; bin < BINS; bin++) {
        if (seen->largest[bin] > 0)
            linear = fmax(linear, log(seen->largest[bin] / threshold) +
                                      t * ((bin + 1) * seen->width - seen->extent - seen->centroid));
        if (bin > 0 && seen->correlation[bin] > 0)
            spread += seen->correlation[bin] * sinh(t * bin * seen->width) / (bin * seen->width);
    }
    return (linear + sqrt(linear * linear + 4 * t * spreading_gain * spread)) / (2 * t);
}

/* How many circles it takes to hold all that exceeds threshold. */
static int circles_above(const spectrum *self, spectrum_part part, double up_to, double threshold)
{
    int circles = circle_below(self, up_to) + 1;
    while (circles > 0 && fmin(largest_on(self, SPECTRUM_WHOLE, circles - 1),
                               largest_on(self, part, circles - 1)) <= threshold)
        circles--;
    return circles;
}

void spectrum_region(const spectrum *self, spectrum_part part, double up_to, double threshold,
                     k_region *region)
{
    enum { RATES = 40 };
    int circles = circles_above(self, part, up_to, threshold);
    *region = (k_region){threshold};
    for (int side = 0; circles > 0 && side < REGION_SIDES; side++) {
        projection seen;
        project(self, part, circles, threshold, side, &seen);
        region->distance[side] = INFINITY;
        for (int i = 0; i < RATES; i++) {
            double t = pow(1.2, i) / seen.extent,
                   distance = seen.centroid + chernoff_distance(&seen, threshold, t);
            if (distance < region->distance[side]) {
                region->distance[side] = distance;
                region->rate[side] = t;
            }
        }
        /* The transform may rise between the circles that were scanned. */
        region->distance[side] += self->abs_k[MIN(circles, self->circles - 1)] - self->abs_k[circles - 1];
        region->radius = fmax(region->radius, region->distance[side] / cos(M_PI / REGION_SIDES));
    }
}

double region_bound(const k_region *region, double complex k)
{
    static const double cosines[REGION_SIDES / 4 + 1] = {1, 0.9238795325112867, M_SQRT1_2, 0.3826834323650898,
                                                         0};
    double fall = region->radius > 0 ? -1 : INFINITY, x = creal(k), y = cimag(k);
    for (int side = 0; side < REGION_SIDES; side++) {
        int within = side % (REGION_SIDES / 4);
        if (side > 0 && within == 0) { /* a quarter turn */
            double turned = y;
            y = -x;
            x = turned;
        }
        double beyond = x * cosines[within] + y * cosines[REGION_SIDES / 4 - within] - region->distance[side];
        fall = beyond >= 0 ? MAX(fall, beyond * region->rate[side]) : fall;
    }
    return fall < 0 ? INFINITY : fall > 50 ? 0 : region->threshold * exp(-fall);
}

dbar_code spectrum_coupling(const spectrum *self, double step, int count, double *coupling)
{
    int circles = circles_above(self, SPECTRUM_INTERIOR, count * step, noise_of(self));
    memset(coupling, 0, count * sizeof *coupling);
    double *along = malloc(count * sizeof *along);
    if (!along)
        return FAIL_MEMORY();
    for (int side = 0; circles > 0 && side < REGION_SIDES / 2; side++) {
        projection seen;
        project(self, SPECTRUM_INTERIOR, circles, noise_of(self), side, &seen);
        memset(along, 0, count * sizeof *along);
        /* A step delta has two denominators of about 2 delta. */
        for (int apart = 1; apart < BINS; apart++) {
            double delta = apart * seen.width;
            along[(int)fmin(count - 1, delta / step)] +=
                spreading_gain * seen.correlation[apart] / (4 * fmax(1, delta * delta));
        }
        for (int j = 0; j < count; j++)
            coupling[j] = fmax(coupling[j], fmin(1, along[j]));
    }
    free(along);
    return DBAR_OK;
}
