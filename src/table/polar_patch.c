#include "table/polar_patch.h"

#include <assert.h>
#include <stdlib.h>

#include "base/blas.h"
#include "base/error.h"

/* Points are evaluated so many at a time: the functions of |k| side by side, then one matrix product for all
 * the modes, then Horner's rule in the angle side by side. */
enum { BLOCK = 96 };

static size_t coefficient_count(const polar_patch *patch)
{
    return 2 * (size_t)patch->modes * patch->terms;
}

size_t polar_patch_bytes(const polar_patch *patch)
{
    return coefficient_count(patch) * sizeof(double) + patch->waves * sizeof(wave) +
           (size_t)patch->nodes * patch->rays.count * sizeof(float);
}

wave *polar_patch_waves(const polar_patch *patch)
{
    return (wave *)((double *)patch->data + coefficient_count(patch));
}

float *polar_patch_singular_values(const polar_patch *patch)
{
    return (float *)(polar_patch_waves(patch) + patch->waves);
}

static double mode_size(const polar_patch *patch, const double complex *coefficients, const double *bounds,
                        int mode)
{
    double size = 0;
    for (int term = 0; term < patch->terms; term++)
        size += cabs(coefficients[(size_t)term * patch->rays.count + mode]) * (bounds ? bounds[term] : 1);
    return size;
}

dbar_code polar_patch_fill(polar_patch *patch, const double complex *coefficients, const double *bounds,
                           double negligible)
{
    int first = 0, last = patch->rays.count - 1;
    for (double dropped = 0; first < last;) {
        double at_first = mode_size(patch, coefficients, bounds, first),
               at_last = mode_size(patch, coefficients, bounds, last);
        if ((dropped += fmin(at_first, at_last)) > negligible)
            break;
        patch->common.error += fmin(at_first, at_last);
        at_first < at_last ? first++ : last--;
    }
    patch->first_mode = first;
    patch->modes = last - first + 1;
    double *kept = patch->data = malloc(polar_patch_bytes(patch) + 1);
    if (!kept)
        return FAIL_MEMORY();
    for (int mode = first; mode <= last; mode++, kept += 2 * (size_t)patch->terms)
        for (int term = 0; term < patch->terms; term++) {
            kept[term] = creal(coefficients[(size_t)term * patch->rays.count + mode]);
            kept[patch->terms + term] = cimag(coefficients[(size_t)term * patch->rays.count + mode]);
        }
    return DBAR_OK;
}

bool polar_patch_holds(const polar_patch *patch, double complex k, double abs_k)
{
    if (abs_k < patch->low || abs_k > patch->high)
        return false;
    return !patch->on_ray ||
           cabs(k - abs_k * cexp(I * patch->rays.offset)) <= same_ray_roundings * DBL_EPSILON * abs_k;
}

void wave_functions(const wave *waves, int wave_count, double scale, size_t count, const double *abs_k,
                    double *functions, double *scratch)
{
    double *restrict t = scratch;
    for (size_t i = 0; i < count; i++)
        t[i] = sqrt(scale / abs_k[i]);
    for (const wave *one = waves; one < waves + wave_count; one++) {
        double *restrict cosine = functions, *restrict sine = functions + count;
        for (size_t i = 0; i < count; i++)
            sincos(one->frequency * abs_k[i], &sine[i], &cosine[i]);
        for (int power = 0; power < one->first_power; power++)
            for (size_t i = 0; i < count; i++) {
                cosine[i] *= t[i];
                sine[i] *= t[i];
            }
        for (size_t row = 2; row < 2 * (size_t)one->powers; row++)
            for (size_t i = 0; i < count; i++)
                functions[row * count + i] = functions[(row - 2) * count + i] * t[i];
        functions += 2 * count * one->powers;
    }
}

static void chebyshev_functions(const polar_patch *patch, size_t count, const double *abs_k,
                                double *functions)
{
    double *restrict x = functions + count;
    for (size_t i = 0; i < count; i++) {
        functions[i] = 1;
        x[i] = ((abs_k[i] - patch->low) - (patch->high - abs_k[i])) / (patch->high - patch->low);
    }
    for (int term = 2; term < patch->terms; term++) {
        double *restrict row = functions + term * count;
        const double *last = row - count, *before = last - count;
        for (size_t i = 0; i < count; i++)
            row[i] = 2 * x[i] * last[i] - before[i];
    }
}

/* The real parts of count numbers, and then their imaginary parts. */
static void multiply(size_t count, double *restrict a, const double *restrict b)
{
    for (size_t i = 0; i < count; i++) {
        double re = a[i] * b[i] - a[count + i] * b[count + i];
        a[count + i] = a[i] * b[count + i] + a[count + i] * b[i];
        a[i] = re;
    }
}

/* values *= turn^exponent, for |turn| = 1. turn is destroyed. */
static void multiply_by_power(size_t count, double *restrict values, double *restrict turn, int exponent)
{
    for (size_t i = 0; exponent < 0 && i < count; i++)
        turn[count + i] = -turn[count + i];
    for (int rest = abs(exponent); rest > 0; rest /= 2) {
        if (rest % 2)
            multiply(count, values, turn);
        for (size_t i = 0; rest > 1 && i < count; i++) {
            double re = turn[i], im = turn[count + i];
            turn[i] = re * re - im * im;
            turn[count + i] = 2 * re * im;
        }
    }
}

static void set_turns(size_t count, const double complex *k, const double *abs_k, double *turn)
{
    for (size_t i = 0; i < count; i++) {
        double origin = abs_k[i] == 0, reciprocal = 1 / (abs_k[i] + origin);
        turn[i] = creal(k[i]) * reciprocal + origin;
        turn[count + i] = cimag(k[i]) * reciprocal;
    }
}

/* Sums the modes into the last of them. */
static double *sum_modes(const polar_patch *patch, size_t count, const double complex *k, const double *abs_k,
                         double *modes)
{
    double turn[2 * BLOCK], step[2 * BLOCK];
    double *restrict sum = modes + 2 * count * (patch->modes - 1);
    if (patch->modes > 1) {
        for (size_t i = 0; i < 2 * count; i++)
            step[i] = i < count;
        set_turns(count, k, abs_k, turn);
        multiply_by_power(count, step, turn, patch->rays.order);
    }
    for (int mode = patch->modes - 2; mode >= 0; mode--) {
        const double *restrict next = modes + 2 * count * mode;
        for (size_t i = 0; i < count; i++) {
            double re = sum[i] * step[i] - sum[count + i] * step[count + i] + next[i];
            sum[count + i] = sum[i] * step[count + i] + sum[count + i] * step[i] + next[count + i];
            sum[i] = re;
        }
    }
    int lowest = patch->rays.lowest + patch->rays.order * patch->first_mode;
    if (lowest != 0) {
        set_turns(count, k, abs_k, turn);
        multiply_by_power(count, sum, turn, lowest);
    }
    return sum;
}

size_t polar_patch_scratch(const polar_patch *patch)
{
    return BLOCK * ((size_t)patch->terms + 2 * (size_t)patch->modes + 2);
}

void polar_patch_evaluate(const polar_patch *patch, size_t count, const double complex *k,
                          const double *abs_k, double complex *values, double *scratch)
{
    assert(patch->data && patch->terms >= 2);
    double *functions = scratch, *modes = scratch + (size_t)BLOCK * patch->terms;
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t size = MIN(BLOCK, count - first);
        if (patch->waves)
            wave_functions(polar_patch_waves(patch), patch->waves, patch->scale, size, abs_k + first,
                           functions, modes);
        else
            chebyshev_functions(patch, size, abs_k + first, functions);
        blas_real_product((int)size, 2 * patch->modes, patch->terms, functions, (int)size, patch->data,
                          patch->terms, modes);
        const double *sum = sum_modes(patch, size, k + first, abs_k + first, modes);
        for (size_t i = 0; i < size; i++)
            values[first + i] = CMPLX(sum[i], sum[size + i]);
    }
}

/* Bilinear between the nodes, since the singular value is not smooth. */
float polar_patch_condition(const polar_patch *patch, double complex k, double abs_k)
{
    if (patch->nodes == 0)
        return patch->common.condition;
    int count = patch->rays.count;
    double x = fmax(-1, fmin(1, 2 * (abs_k - patch->low) / (patch->high - patch->low) - 1));
    double radial = fmax(0, acos(-x) / M_PI * patch->nodes - 0.5);
    double turns = (carg(k) - patch->rays.offset) * patch->rays.order / (2 * M_PI),
           angular = (turns - floor(turns)) * count;
    int node = MIN((int)radial, patch->nodes - 1), ray = (int)angular;
    const float *inner = polar_patch_singular_values(patch) + (size_t)node * count;
    const float *outer = node + 1 < patch->nodes ? inner + count : inner;
    double sides[2];
    for (int side = 0; side < 2; side++)
        sides[side] = inner[(ray + side) % count] +
                      (radial - node) * (outer[(ray + side) % count] - inner[(ray + side) % count]);
    return (float)(1 / (sides[0] + (angular - ray) * (sides[1] - sides[0])));
}
