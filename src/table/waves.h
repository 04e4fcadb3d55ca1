/* R along a ray, far out: a few known waves with slow amplitudes, fitted to few solves.
 *
 * A circle r = a on which q is singular gives the frequencies +-2a, with amplitudes that are series in
 * t = sqrt(start / |k|) from t^3 on; a singularity at the origin gives the frequency 0, from t^4 on. The
 * higher orders give the sums of three, five and seven of them, each five powers later.
 *
 * The model gives every term f_j the size w_j that it may have. Of all sums  c_j w_j f_j  that meet the
 * solves up to noise * e_i, the fit is the one with the least norm |(c, e)|. Its value at any |k| is a
 * combination lambda_i R(k_i), and if R is such a sum, the error there is at most
 *
 *     |c| |w f(|k|) - sum lambda_i w f(k_i)|  +  |lambda| (the solves' errors),
 *
 * which is known out to infinity before anything is solved, but for |c|. The fit's own norm stands for that.
 */
#ifndef DBAR_TABLE_WAVES_H
#define DBAR_TABLE_WAVES_H

#include "table/polar_patch.h"

enum { MAX_WAVES = 96, MAX_WAVE_TERMS = 1600, MAX_WAVE_NODES = 640 };

/* What the waves come from. */
typedef struct wave_sources {
    int count;
    double radii[SOURCE_MAX_BREAKS + 2]; /* 0 for the origin */
    double amplitude;                    /* of their jumps */
    double scale;                        /* each power of |k|^(-1/2) brings the root of this */
} wave_sources;

/* Plain data. */
typedef struct wave_model {
    double start, noise;
    double ratio; /* of the sizes of successive powers */
    int count, terms;
    wave waves[MAX_WAVES];
    double size[MAX_WAVES]; /* of each wave's first power */
} wave_model;

/* With all terms above the noise, up to that order in q. Returns false if there are too many. */
bool wave_model_create(const wave_sources *sources, double start, double noise, int order, wave_model *model);

/* Adds to the *count nodes those that bring the bound for |c| = 1 down to accuracy out to `until`, as near to
 * the start as they can be. *count becomes 0 if that takes more than MAX_WAVE_NODES, or nodes beyond
 * `farthest`. */
dbar_code wave_model_design(const wave_model *model, double until, double farthest, double accuracy,
                            double *nodes, int *count);

typedef struct wave_fit {
    const wave_model *model;
    int nodes, rays;
    double *basis;                /* orthonormal: [node][term, then node] */
    double complex *coefficients; /* of the functions themselves: [term][ray] */
    double norm;                  /* the largest among the rays */
} wave_fit;

/* values[node][ray]. On failure, too, wave_fit_free cleans up. */
dbar_code wave_fit_create(const wave_model *model, int nodes, const double *abs_k, int rays,
                          const double complex *values, wave_fit *fit);
void wave_fit_free(wave_fit *fit);

/* The largest bound from low to high, for solves with errors up to node_error. */
dbar_code wave_fit_bound(const wave_fit *fit, double low, double high, double node_error, double *bound);

/* Fills a patch whose range and rays are set, once the coefficients are those of the rays' modes. Terms and
 * modes that sum to at most negligible there are left out, and added to its error. */
dbar_code wave_fit_patch(const wave_fit *fit, double negligible, polar_patch *patch);

#endif
