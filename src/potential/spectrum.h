/* Where in k the transform lives, as far as q can tell without a solve. All sizes are on the unit disk.
 *
 * To first order R is the Fourier transform of q, which is scanned on circles close enough to miss nothing.
 * At a distance d from where that lies, the higher orders multiply q by the phase exp(-(i sigma / 2) Im(W /
 * d)), with W = C |q|^2. That spreads the spectrum by sums of differences of q's own frequencies, such as 2
 * k1 - k2. Moving z off the real plane by t, in a direction u, bounds the spread as in Chernoff's inequality:
 *
 *     |R(k)| <= max(|first order| exp(t u.xi)) exp(-t u.k + (gain / 2d) int P(delta) |sinh(t u.delta)| /
 * |delta|),
 *
 * where P is the autocorrelation of the modulus of the first order. The best t gives a half-plane for each u.
 */
#ifndef DBAR_POTENTIAL_SPECTRUM_H
#define DBAR_POTENTIAL_SPECTRUM_H

#include "potential/potential.h"

typedef enum spectrum_part {
    SPECTRUM_WHOLE,
    SPECTRUM_INTERIOR, /* without the waves from the jumps of q and of its slope, where that leaves less */
    SPECTRUM_PARTS
} spectrum_part;

typedef struct spectrum {
    int circles, sectors, band;
    double *abs_k;
    double *size;     /* the largest modulus in each sector: [part][circle][sector] */
    double *modes;    /* the modulus of each, right after the sizes: [circle][n + band] */
    double *envelope; /* the largest on this circle and all later ones: [part][circle] */
    double unscanned; /* a bound on what lies only beyond the last circle */
} spectrum;

/* The predicted seconds of the scan. */
double spectrum_seconds(const dbar_potential *potential);

/* Places the circles, with all sizes 0. On failure, too, spectrum_free cleans up. */
dbar_code spectrum_create(const dbar_potential *potential, spectrum *self);
void spectrum_free(spectrum *self);

/* Fills one circle. Several ranks may each fill some, and add up their spectrum_doubles sizes. */
dbar_code spectrum_scan(spectrum *self, const dbar_potential *potential, int circle);
size_t spectrum_doubles(const spectrum *self);

/* Fills the envelopes, once all circles are there. */
void spectrum_finish(spectrum *self);

/* The largest that the part is from about this |k| on. */
double spectrum_envelope(const spectrum *self, spectrum_part part, double abs_k);

/* (1/pi) int |interior part| beyond this |k|. */
double spectrum_mass_beyond(const spectrum *self, double abs_k);

/* The same for one mode of the whole, up to this |k|. */
double spectrum_mode_mass(const spectrum *self, int n, double abs_k);

/* The last |k| at which the interior part exceeds threshold and falls faster than any singularity of q would
 * let it, as it does beyond a carrier; 0 if there is none. Further out there are only the tails of
 * singularities. */
double spectrum_last_peak(const spectrum *self, double threshold);

enum { REGION_SIDES = 16 };

/* The polygon Re(k conj(u_j)) < distance[j], u_j = exp(2 pi i j / REGION_SIDES). Plain data. */
typedef struct k_region {
    double threshold; /* of the bound on its sides */
    double distance[REGION_SIDES];
    double rate[REGION_SIDES]; /* at which the bound falls beyond each */
    double radius;             /* of a disk that holds it; 0 if it is empty */
} k_region;

/* Outside it, all that comes from the part's values above threshold with |k| <= up_to is below threshold. */
void spectrum_region(const spectrum *self, spectrum_part part, double up_to, double threshold,
                     k_region *region);

/* That bound at k, or infinity inside the region. */
double region_bound(const k_region *region, double complex k);

/* coupling[j] bounds the share of R at one k that the next order carries between j and j + 1 steps away. */
dbar_code spectrum_coupling(const spectrum *self, double step, int count, double *coupling);

#endif
