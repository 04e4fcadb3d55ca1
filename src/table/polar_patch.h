/* R on an annulus in k, or on one ray across it, as a sum of real functions of |k| times Fourier modes in the
 * angle. The functions are Chebyshev polynomials, or waves with powers of |k|^(-1/2). k is on the unit disk.
 */
#ifndef DBAR_TABLE_POLAR_PATCH_H
#define DBAR_TABLE_POLAR_PATCH_H

#include "result/outcome.h"
#include "spectral/kernel.h"
#include "table/rays.h"

/* Plain data, and one block of memory. */
typedef struct polar_patch {
    double low, high;
    bool on_ray;           /* it holds only on the ray of rays.offset */
    ray_set rays;          /* that were solved */
    int first_mode, modes; /* those of the rays' that are kept */
    int terms, waves;      /* Chebyshev polynomials if there are no waves */
    double scale;
    int nodes;      /* radii at which the smallest singular value is known; 0 if it is the same throughout */
    outcome common; /* of all its values */
    void *data;     /* NULL in a dry run */
} polar_patch;

/* The parts of data: [mode][re, im][term], then the waves, then [node][ray]. */
size_t polar_patch_bytes(const polar_patch *patch);
wave *polar_patch_waves(const polar_patch *patch);
float *polar_patch_singular_values(const polar_patch *patch);

/* Allocates data for the sizes that are set, and takes coefficients[term][ray's mode]. The outer modes are
 * left out as far as they sum to at most negligible, which is added to the error; bounds[term] is the largest
 * that a term's function is, or NULL if that is 1. */
dbar_code polar_patch_fill(polar_patch *patch, const double complex *coefficients, const double *bounds,
                           double negligible);

bool polar_patch_holds(const polar_patch *patch, double complex k, double abs_k);

/* Allocates what evaluating any of the patches needs, or returns NULL. The caller frees it. */
double *polar_patch_scratch(const polar_patch *patches, int count);

/* The values of a patch that is not empty at k, and at -conj(k) unless mirrored is NULL. */
void polar_patch_evaluate(const polar_patch *patch, const kernel *loops, size_t count,
                          const double complex *k, const double *abs_k, double complex *values,
                          double complex *mirrored, double *scratch);

float polar_patch_condition(const polar_patch *patch, double complex k, double abs_k);

#endif
