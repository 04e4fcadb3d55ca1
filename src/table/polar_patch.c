#include "table/polar_patch.h"

#include <assert.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/system.h"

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
    return !patch->on_ray || ray_holds(patch->rays.offset, k, abs_k);
}

double *polar_patch_scratch(const polar_patch *patches, int count)
{
    size_t doubles = 1;
    for (int i = 0; i < count; i++)
        doubles = MAX(doubles, modal_scratch(patches[i].terms, patches[i].modes));
    return system_allocate(doubles * sizeof(double));
}

void polar_patch_evaluate(const polar_patch *patch, const kernel *loops, size_t count,
                          const double complex *k, const double *abs_k, double complex *values,
                          double complex *mirrored, double *scratch)
{
    assert(patch->data && patch->terms >= 2);
    modal_series series = {.terms = patch->terms,
                           .modes = patch->modes,
                           .lowest = patch->rays.lowest + patch->rays.order * patch->first_mode,
                           .order = patch->rays.order,
                           .coefficients = patch->data,
                           .wave_count = patch->waves,
                           .waves = polar_patch_waves(patch),
                           .scale = patch->scale,
                           .low = patch->low,
                           .high = patch->high};
    loops->sum_modes(&series, count, k, abs_k, values, mirrored, scratch);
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
