#include "inverse/taper_loss.h"

#include <stdlib.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "base/numeric.h"
#include "model/errors.h"

enum { ANGLES = 128, LOCATING_SIDE = 768, TAIL_STEPS = 64 };

/* The integrals of |R|^2 use R up to the first factor beyond the taper. Its amplitude further out is its mean
 * under a window over the second share of that range, and again under one the third factor further in. */
static const double tail_range = 1.5, window_share = 0.45, inner_window = 0.8, window_beta = 12;

/* |R|^2 oscillates like exp(4i |k| outer), and is summed in steps of the first over outer, and of at most the
 * second share of |k|. It has no tail before the third over outer. */
static const double radial_step = 0.4, relative_step = 0.01, least_tail_range = 30;

/* The map reaches this much further than the waves in it travel, and so many cells more. */
static const double map_room = 1.1, spare_cells = 48;

static dbar_code sample(const scattering *data, size_t count, const double complex *k, double complex *values)
{
    const source *reflection = &data->reflection;
    return reflection->sample(reflection->data, count, k, values) ? FAIL_MEMORY() : DBAR_OK;
}

/* Integrals of |R|^2 / |k|^2 around a circle, times |k|. */
typedef struct circle_power {
    double whole, second,
        uneven; /* all of it, the real part of mode 2, and the size of what is not constant */
} circle_power;

static void add_power(circle_power *sum, double weight, circle_power power)
{
    *sum = (circle_power){sum->whole + weight * power.whole, sum->second + weight * power.second,
                          sum->uneven + weight * power.uneven};
}

static dbar_code measure_circle(const scattering *data, double abs_k, circle_power *power, double *largest)
{
    double complex k[ANGLES], values[ANGLES];
    double mean = 0, second = 0, spread = 0;
    for (int i = 0; i < ANGLES; i++)
        k[i] = abs_k * unit_root(i, ANGLES);
    TRY(sample(data, ANGLES, k, values));
    *largest = 0;
    for (int i = 0; i < ANGLES; i++) {
        mean += abs_squared(values[i]) / ANGLES;
        second += abs_squared(values[i]) * creal(k[2 * i % ANGLES]) / (abs_k * ANGLES);
        *largest = fmax(*largest, sqrt(abs_squared(values[i])));
    }
    for (int i = 0; i < ANGLES; i++)
        spread += fabs(abs_squared(values[i]) - mean) / ANGLES;
    *power = (circle_power){0};
    add_power(power, 2 * M_PI / abs_k, (circle_power){mean, second, spread});
    return DBAR_OK;
}

static double lost_share(const taper *window, double abs_k)
{
    double weight = taper_weight(window, abs_k);
    return 1 - weight * weight;
}

/* int (1 - w^2) (1 - fade) |k|^-4 dk */
static double weight_beyond(const taper *window, const taper *fade)
{
    double step = (fade->end - fade->flat) / TAIL_STEPS, sum = pow(fade->end, -3) / 3;
    for (int i = 0; i < TAIL_STEPS; i++) {
        double abs_k = fade->flat + (i + 0.5) * step;
        sum += step * lost_share(window, abs_k) * (1 - taper_weight(fade, abs_k)) * pow(abs_k, -4);
    }
    return sum;
}

dbar_code taper_measure_tail(const scattering *data, const taper *window, double time, truncation *lost,
                             double *phase)
{
    double top = fmax(tail_range * window->end, data->last_peak / (1 - window_share));
    top = data->is_table ? data->reach : fmin(data->reach, fmax(top, least_tail_range / data->outer));
    taper fade = taper_create((1 - window_share) * top, top, -1, window_beta),
          nearer = taper_scaled(&fade, inner_window);
    double bottom = fmin(window->flat, nearer.flat);
    double amplitude = 0, overlap = 0, low = bottom;
    circle_power sum = {0}, far = {0}, near = {0};
    while (low < top) {
        double step = fmin(top - low, fmin(radial_step / data->outer, relative_step * low)),
               abs_k = low + 0.5 * step, largest;
        circle_power power;
        TRY(measure_circle(data, abs_k, &power, &largest));
        add_power(&sum, step * lost_share(window, abs_k) * taper_weight(&fade, abs_k), power);
        add_power(&far, pow(abs_k, 4) * (taper_weight(&fade, low) - taper_weight(&fade, low + step)), power);
        add_power(&near, pow(abs_k, 4) * (taper_weight(&nearer, low) - taper_weight(&nearer, low + step)),
                  power);
        double weight = taper_weight(window, abs_k);
        overlap += 2 * weight * (1 - weight) * power.whole * abs_k * abs_k * step;
        amplitude = low + step > window->flat ? fmax(amplitude, largest * abs_k * sqrt(abs_k)) : amplitude;
        low = step < top - low ? low + step : top;
    }
    double beyond = weight_beyond(window, &fade), strength = 1 + data->peak * data->inner;
    add_power(&sum, beyond, far);
    *lost = (truncation){time,
                         window->flat,
                         data->inner,
                         data->outer,
                         amplitude,
                         .still = still_tail_gain * sum.whole / M_PI * data->peak * strength /
                                  (data->inner * data->inner),
                         .own_frequency = (1 + strength) / data->inner,
                         .overlap = overlap};
    *phase = 0;
    if (stationary_reach(time, data->outer, 0) < window->flat) {
        double turn = 1 / (8 * M_PI * fabs(time));
        /* These errors are relative, and q has spread to about R / 4t. */
        double size = data->peak * fmin(1, data->outer * data->outer / fabs(time));
        *phase = -data->sigma * copysign(turn, time) * sum.second;
        lost->moving = moving_tail_gain * turn * sum.uneven * size;
        lost->uncorrected = tail_amplitude_margin * turn * fabs(far.second - near.second) * beyond * size;
    }
    return DBAR_OK;
}

/* The first order of the inverse under one taper, less that under another. */
typedef struct band {
    const scattering *data;
    double time;
    const taper *upper, *lower; /* the latter may be NULL */
    size_t side;
    double complex *grid;
} band;

static double band_spacing(const band *self)
{
    return M_PI_2 / self->upper->end;
}

/* The nodes avoid the axes, and those of one column of an octant go together with their seven images, since
 * polar tables are quick only along a circle. */
static dbar_code fill_column(const band *self, size_t column, double complex *k, double complex *values)
{
    size_t half = self->side / 2, count = 0;
    double step = self->upper->end / (double)half, from = self->lower ? self->lower->flat : 0;
    for (size_t row = 0; row <= column; row++) {
        double complex first = step * CMPLX((double)column + 0.5, (double)row + 0.5);
        double abs_k = sqrt(abs_squared(first));
        for (int image = 0; abs_k >= from && abs_k < self->upper->end && image < 8; image++, first *= I)
            k[count++] = image < 4 ? first : conj(first);
    }
    TRY(count > 0 ? sample(self->data, count, k, values) : DBAR_OK);
    for (size_t i = 0; i < count; i += 8) {
        double abs_k = sqrt(abs_squared(k[i]));
        double weight =
            taper_weight(self->upper, abs_k) - (self->lower ? taper_weight(self->lower, abs_k) : 0);
        for (size_t j = i; j < i + 8; j++)
            self->grid[(size_t)(cimag(k[j]) / step + (double)half) * self->side +
                       (size_t)(creal(k[j]) / step + (double)half)] = weight * 4 * self->upper->end *
                                                                      self->upper->end / M_PI *
                                                                      flow_turn(values[j], self->time, k[j]);
    }
    return DBAR_OK;
}

/* The phase is -2 (Re k Im z + Im k Re z), so the transform of [Im k][Re k] is [Im z][Re z] once it is
 * transposed. */
static dbar_code band_transform(band *self)
{
    size_t side = self->side;
    double complex *column = malloc(8 * side * sizeof *column);
    self->grid = calloc(side * side, sizeof *self->grid);
    dbar_code code = column && self->grid ? DBAR_OK : FAIL_MEMORY();
    for (size_t i = 0; !code && i < side / 2; i++)
        code = fill_column(self, i, column, column + 4 * side);
    free(column);
    return code ? code : fourier_analyse_square(self->grid, (int)side);
}

/* With z = 0 at side / 2. */
static double band_size(const band *self, size_t row, size_t column)
{
    size_t side = self->side;
    return sqrt(abs_squared(self->grid[(row + side / 2) % side * side + (column + side / 2) % side]));
}

static size_t side_for(double cells)
{
    size_t unit = 8;
    while (cells > 16 * (double)unit)
        unit *= 2;
    return unit * (size_t)ceil(cells / (double)unit);
}

dbar_code taper_add_map(const scattering *data, const taper *window, const truncation *tail,
                        truncation **lost)
{
    taper reference = taper_scaled(window, reference_taper_ratio);
    band difference = {data, tail->time, &reference, window};
    double travelled = map_room * (data->outer + 4 * fabs(tail->time) * reference.end);
    size_t side = difference.side = side_for(2 * (travelled / band_spacing(&difference) + spare_cells));
    truncation head = *tail;
    head.side = (int)side;
    head.spacing = band_spacing(&difference);
    *lost = malloc(truncation_bytes(&head));
    dbar_code code = *lost ? band_transform(&difference) : FAIL_MEMORY();
    if (!code)
        **lost = head;
    /* The cells are half a wave apart, so the largest of nine is near the envelope. */
    for (size_t row = 0; !code && row < side; row++) {
        double before = 0, here = 0;
        for (size_t column = 0; column <= side; column++) {
            double next = 0;
            for (size_t near = row + side - 1; near <= row + side + 1; near++)
                next = fmax(next, band_size(&difference, near, column));
            if (column > 0)
                (*lost)->map[row * side + column - 1] =
                    (float)(taper_difference_margin * fmax(before, fmax(here, next)));
            before = here;
            here = next;
        }
    }
    free(difference.grid);
    if (code) {
        free(*lost);
        *lost = NULL;
    }
    return code;
}

static double band_largest(const band *self)
{
    double largest = 0;
    for (size_t i = 0; i < self->side * self->side; i++)
        largest = fmax(largest, abs_squared(self->grid[i]));
    return sqrt(largest);
}

dbar_code scattering_locate(scattering *self, double spacing)
{
    double end = fmin(self->reach, 0.5 * LOCATING_SIDE * spacing);
    taper upper = taper_create(0.5 * end, end, -1, least_taper_beta), lower = taper_scaled(&upper, 0.5);
    band whole = {self, 0, &upper, NULL, side_for(2 * end / spacing)}, high = whole;
    high.lower = &lower;
    dbar_code code = band_transform(&whole);
    code = code ? code : band_transform(&high);
    if (!code) {
        double cell = band_spacing(&high), threshold = singular_share * band_largest(&high),
               middle = 0.5 * (double)high.side;
        self->peak = band_largest(&whole);
        self->inner = INFINITY;
        self->outer = cell;
        for (size_t row = 0; row < high.side; row++)
            for (size_t column = 0; column < high.side; column++) {
                double abs_z = cell * sqrt(abs_squared(CMPLX((double)column - middle, (double)row - middle)));
                if (band_size(&high, row, column) > threshold)
                    self->inner = fmin(self->inner, abs_z);
                if (band_size(&high, row, column) > threshold ||
                    band_size(&whole, row, column) > singular_share * self->peak)
                    self->outer = fmax(self->outer, abs_z);
            }
        self->inner = fmin(self->outer, self->inner + 2 * cell);
    }
    free(whole.grid);
    free(high.grid);
    return code;
}
