#include "table/waves.h"

#include <lapack.h>
#include <stdlib.h>
#include <string.h>

#include "base/blas.h"
#include "base/error.h"
#include "base/hash.h"

/* The design's candidates are so many for each term and doubling of |k|; its targets, and the samples of a
 * bound, so many for each doubling. The farthest node allowed grows by the last factor whenever nearer ones
 * have no more to give, which is when the bound at each is below so many times the noise. */
static const double candidates_for_each_term = 0.6, samples_for_each_octave = 16, reach_growth = 1.25,
                    exhausted_noise = 2.5;

/* The waves that the first order has, or that so many factors of q have. */
typedef struct wave_order {
    int count;
    wave waves[2 * MAX_WAVES];
    double amplitude[2 * MAX_WAVES]; /* of |k|^(-first_power / 2) */
} wave_order;

static int find_frequency(const wave *waves, int count, double frequency)
{
    int index = 0;
    while (index < count && fabs(waves[index].frequency - frequency) > 1e-14)
        index++;
    return index;
}

static double size_at_start(const wave_model *model, double amplitude, int power)
{
    return amplitude * pow(model->start, -0.5 * power);
}

/* Keeps a wave if it is above the noise, and no wave of its frequency is larger. */
static bool note_wave(const wave_model *model, wave_order *order, double frequency, int power,
                      double amplitude)
{
    int index = find_frequency(order->waves, order->count, frequency);
    double size = size_at_start(model, amplitude, power);
    if (size < least_wave_term * model->noise ||
        (index < order->count &&
         size <= size_at_start(model, order->amplitude[index], order->waves[index].first_power)))
        return true;
    if (index == (int)COUNT_OF(order->waves))
        return false;
    order->count = MAX(order->count, index + 1);
    order->waves[index] = (wave){frequency, power};
    order->amplitude[index] = amplitude;
    return true;
}

/* A frequency that a lower order has gets its higher powers from that. */
static bool add_order(wave_model *model, const wave_order *order)
{
    for (int i = 0; i < order->count; i++) {
        wave added = order->waves[i];
        if (added.frequency < -1e-14 ||
            find_frequency(model->waves, model->count, added.frequency) < model->count)
            continue;
        double size = size_at_start(model, order->amplitude[i], added.first_power);
        added.powers = 1 + (int)(log(least_wave_term * model->noise / size) / log(model->ratio));
        if (model->count == MAX_WAVES || (model->terms += 2 * added.powers) > MAX_WAVE_TERMS)
            return false;
        model->size[model->count] = size;
        model->waves[model->count++] = added;
    }
    return true;
}

bool wave_model_create(const wave_sources *sources, double start, double noise, int order, wave_model *model)
{
    *model = (wave_model){start, noise, sqrt(sources->scale / start)};
    wave_order first = {0}, last;
    bool fits = true;
    for (int i = 0; i < 2 * sources->count; i++) {
        double radius = sources->radii[i / 2];
        fits = fits &&
               note_wave(model, &first, (i % 2 ? -2 : 2) * radius, radius > 0 ? 3 : 4, sources->amplitude);
    }
    last = first;
    for (int factors = 1; fits && factors <= order; factors += 2) {
        wave_order next = {0};
        fits = add_order(model, &last);
        for (int i = 0; fits && factors < order && i < last.count * first.count * first.count; i++) {
            int j = i / (first.count * first.count), a = i / first.count % first.count, b = i % first.count;
            fits = note_wave(model, &next,
                             last.waves[j].frequency + first.waves[a].frequency + first.waves[b].frequency,
                             last.waves[j].first_power + wave_order_powers,
                             wave_order_gain * last.amplitude[j] * first.amplitude[a] * first.amplitude[b]);
        }
        last = next;
    }
    return fits && model->count > 0;
}

/* row[j] = w_j f_j(abs_k). */
static void weighted_functions(const wave_model *model, double abs_k, double *row)
{
    double t = sqrt(model->start / abs_k);
    for (int i = 0; i < model->count; i++) {
        const wave *one = &model->waves[i];
        double complex value =
            model->size[i] * __builtin_powi(t, one->first_power) * cexp(I * (one->frequency * abs_k));
        for (int power = 0; power < one->powers; power++, value *= t * model->ratio) {
            *row++ = creal(value);
            *row++ = cimag(value);
        }
    }
}

/* Uneven, so that the samples meet the waves at all phases. */
static double scattered(double low, double high, int index, int count)
{
    return low * pow(high / low, (index + hash_uniform(3, index)) / count);
}

/* Gram-Schmidt with pivoting, on a row w f for each |k|. A node's row has its own noise in a further column.
 */
typedef struct design {
    int rows, stride, columns;
    double *abs_k, *bound, *matrix;
} design;

static void take_node(design *self, int index, double noise)
{
    double *pivot = self->matrix + (size_t)self->rows * self->stride,
           length = hypot(self->bound[index], noise);
    memcpy(pivot, self->matrix + (size_t)index * self->stride, self->columns * sizeof *pivot);
    pivot[self->columns++] = noise;
    for (int j = 0; j < self->columns; j++)
        pivot[j] /= length;
    for (int i = 0; i < self->rows; i++) {
        double *row = self->matrix + (size_t)i * self->stride;
        blas_add_multiple(self->columns, -blas_dot(self->columns, row, pivot), pivot, row);
        self->bound[i] = sqrt(blas_dot(self->columns, row, row));
    }
}

static int worst_row(const design *self, int first, int end, double limit)
{
    int worst = -1;
    for (int i = first; i < end; i++)
        worst = self->abs_k[i] <= limit && (worst < 0 || self->bound[i] > self->bound[worst]) ? i : worst;
    return worst;
}

static void choose_nodes(design *self, const wave_model *model, int candidates, double until, double farthest,
                         double accuracy, double *nodes, int *count)
{
    int given = *count;
    double reach = fmin(farthest, 2 * model->start);
    for (int i = 0; i < given; i++) {
        take_node(self, i, model->noise);
        reach = fmax(reach, nodes[i]);
    }
    while (self->bound[worst_row(self, 0, self->rows, until)] > accuracy) {
        int best = worst_row(self, given, given + candidates, reach);
        bool exhausted = self->bound[best] < exhausted_noise * model->noise;
        if (*count == MAX_WAVE_NODES || (exhausted && reach >= farthest)) {
            *count = 0;
            return;
        }
        if (exhausted) {
            reach *= reach_growth;
        } else {
            nodes[(*count)++] = self->abs_k[best];
            take_node(self, best, model->noise);
        }
    }
}

dbar_code wave_model_design(const wave_model *model, double until, double farthest, double accuracy,
                            double *nodes, int *count)
{
    farthest = fmin(farthest, until);
    until = fmin(until, wave_bound_falls_from * farthest);
    int candidates =
        (int)((20 + candidates_for_each_term * model->terms) * fmax(2, log2(farthest / model->start)));
    int targets = 1 + (int)(samples_for_each_octave * log2(until / farthest));
    design self = {*count + candidates + targets, model->terms + MAX_WAVE_NODES, model->terms};
    if (!(self.abs_k = calloc((self.rows + 1) * (size_t)(self.stride + 2), sizeof(double))))
        return FAIL_MEMORY();
    self.bound = self.abs_k + self.rows;
    self.matrix = self.bound + self.rows;
    for (int i = 0; i < self.rows; i++) {
        int candidate = i - *count, target = candidate - candidates;
        double *row = self.matrix + (size_t)i * self.stride;
        self.abs_k[i] = candidate < 0 ? nodes[i]
                        : target < 0  ? (candidate ? scattered(model->start, farthest, candidate, candidates)
                                                   : model->start)
                                      : fmin(until, scattered(farthest, until, target, targets));
        weighted_functions(model, self.abs_k[i], row);
        self.bound[i] = sqrt(blas_dot(model->terms, row, row));
    }
    choose_nodes(&self, model, candidates, until, farthest, accuracy, nodes, count);
    free(self.abs_k);
    return DBAR_OK;
}

/* With (w f(k_i), noise e_i) = Q R as columns, (c, e) = Q R^(-T) values. */
static dbar_code solve_least_norm(wave_fit *fit, const double complex *values, double *work, lapack_int room)
{
    lapack_int nodes = fit->nodes, terms = fit->model->terms, rows = terms + nodes, sides = 2 * fit->rays,
               failed = 0;
    double *reflectors = work, *solved = reflectors + nodes, *rest = solved + (size_t)sides * nodes;
    LAPACK_dgeqrf(&rows, &nodes, fit->basis, &rows, reflectors, rest, &room, &failed);
    for (int i = 0; i < nodes * sides; i++)
        solved[(size_t)(i % sides) * nodes + i / sides] = ((const double *)values)[i];
    if (!failed)
        LAPACK_dtrtrs("U", "T", "N", &nodes, &sides, fit->basis, &rows, solved, &nodes, &failed);
    if (!failed)
        LAPACK_dorgqr(&rows, &nodes, &nodes, fit->basis, &rows, reflectors, rest, &room, &failed);
    if (failed)
        return FAIL(DBAR_ERROR_INTERNAL, "LAPACK could not fit the waves of R");
    for (int ray = 0; ray < fit->rays; ray++) {
        const double *both = solved + 2 * (size_t)ray * nodes;
        double norm = sqrt(blas_dot(2 * nodes, both, both));
        fit->norm = norm <= fit->norm ? fit->norm : isnan(norm) ? INFINITY : norm;
        blas_real_product(terms, 2, nodes, fit->basis, rows, both, nodes, rest);
        for (int i = 0, term = 0; i < fit->model->count; i++)
            for (int j = 0; j < 2 * fit->model->waves[i].powers; j++, term++)
                fit->coefficients[(size_t)term * fit->rays + ray] = CMPLX(rest[term], rest[terms + term]) *
                                                                    fit->model->size[i] *
                                                                    __builtin_powi(fit->model->ratio, j / 2);
    }
    return DBAR_OK;
}

dbar_code wave_fit_create(const wave_model *model, int nodes, const double *abs_k, int rays,
                          const double complex *values, wave_fit *fit)
{
    size_t rows = (size_t)model->terms + nodes, room = 64 * rows;
    *fit = (wave_fit){model, nodes, rays, calloc(rows * nodes, sizeof(double)),
                      malloc((size_t)model->terms * rays * sizeof(double complex))};
    double *work = malloc(((2 * (size_t)rays + 1) * nodes + room) * sizeof *work);
    dbar_code code = fit->basis && fit->coefficients && work ? DBAR_OK : FAIL_MEMORY();
    for (int i = 0; !code && i < nodes; i++) {
        weighted_functions(model, abs_k[i], fit->basis + i * rows);
        fit->basis[i * rows + model->terms + i] = model->noise;
    }
    code = code ? code : solve_least_norm(fit, values, work, (lapack_int)room);
    free(work);
    return code;
}

void wave_fit_free(wave_fit *fit)
{
    free(fit->basis);
    free(fit->coefficients);
    *fit = (wave_fit){0};
}

/* What is left of (w f, 0) beside the nodes' columns is (w f - sum lambda_i w f(k_i), -noise lambda). */
dbar_code wave_fit_bound(const wave_fit *fit, double low, double high, double node_error, double *bound)
{
    const wave_model *model = fit->model;
    int terms = model->terms, rows = terms + fit->nodes;
    int samples = high > low ? (int)(samples_for_each_octave * (1 + log2(high / low))) + 2 * model->count : 0;
    double *left = malloc(rows * sizeof *left);
    if (!left)
        return FAIL_MEMORY();
    *bound = 0;
    for (int i = -1; i < samples; i++) {
        memset(left + terms, 0, fit->nodes * sizeof *left);
        weighted_functions(model, i < 0 ? low : scattered(low, high, i, samples), left);
        for (const double *column = fit->basis; column < fit->basis + (size_t)fit->nodes * rows;
             column += rows)
            blas_add_multiple(rows, -blas_dot(rows, left, column), column, left);
        double unseen = sqrt(blas_dot(terms, left, left)),
               lambda = sqrt(blas_dot(fit->nodes, left + terms, left + terms)) / model->noise;
        *bound =
            fmax(*bound, wave_norm_margin * fmax(least_wave_norm, fit->norm) * unseen + lambda * node_error);
    }
    free(left);
    return DBAR_OK;
}

/* The largest that the two terms of one power are from that |k| on, summed over the modes. */
static double power_size(const wave_fit *fit, int term, int power, double abs_k)
{
    double sum = 0;
    for (size_t i = (size_t)term * fit->rays; i < (size_t)(term + 2) * fit->rays; i++)
        sum += cabs(fit->coefficients[i]);
    return sum * pow(fit->model->start / abs_k, 0.5 * power);
}

dbar_code wave_fit_patch(const wave_fit *fit, double negligible, polar_patch *patch)
{
    const wave_model *model = fit->model;
    wave kept[MAX_WAVES];
    double complex *coefficients = malloc((size_t)model->terms * fit->rays * sizeof *coefficients);
    double *bounds = malloc(model->terms * sizeof *bounds);
    dbar_code code = coefficients && bounds ? DBAR_OK : FAIL_MEMORY();
    patch->scale = model->start;
    patch->waves = patch->terms = 0;
    for (int i = 0, term = 0; !code && i < model->count; term += 2 * model->waves[i++].powers) {
        wave one = model->waves[i];
        for (double dropped = 0; one.powers > (i == 0); one.powers--) {
            double size =
                power_size(fit, term + 2 * (one.powers - 1), one.first_power + one.powers - 1, patch->low);
            if ((dropped += size) > 0.5 * negligible / model->count)
                break;
            patch->common.error += size;
        }
        memcpy(coefficients + (size_t)patch->terms * fit->rays, fit->coefficients + (size_t)term * fit->rays,
               2 * (size_t)one.powers * fit->rays * sizeof *coefficients);
        for (int power = one.first_power; power < one.first_power + one.powers; power++, patch->terms += 2)
            bounds[patch->terms] = bounds[patch->terms + 1] = pow(model->start / patch->low, 0.5 * power);
        if (one.powers > 0)
            kept[patch->waves++] = one;
    }
    code = code ? code : polar_patch_fill(patch, coefficients, bounds, 0.5 * negligible);
    if (!code)
        memcpy(polar_patch_waves(patch), kept, patch->waves * sizeof *kept);
    free(coefficients);
    free(bounds);
    return code;
}
