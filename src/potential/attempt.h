/* One sampling of one ring, and what its spectrum says. All is scaled to the unit disk. */
#ifndef DBAR_POTENTIAL_ATTEMPT_H
#define DBAR_POTENTIAL_ATTEMPT_H

#include "potential/search.h"
#include "potential/series.h"

enum {
    MOST_RADII = 2048,
    MOST_ANGLES = 8192,
    ROUGH_ORDER = 64 /* what is kept of a q that is not smooth, unless more would meet the tolerance */
};

/* What the attempts on one potential share. */
typedef struct sampler {
    const source *function;
    double radius, tol;
    double noise;     /* of Q */
    double sampled;   /* points so far */
    double mass_seen; /* the largest mean |Q| that a ring has contributed */
    bool searched;
    cell_list cells; /* from search_cells, in the user's units */
    /* The tails of the last attempt, as from series_ring_tails. */
    double radial[MOST_RADII + 1], angular[MOST_ANGLES / 2 + 2];
} sampler;

/* Sizes are root mean squares on the ring, and mass and energy are its integrals. */
typedef struct attempt {
    series_ring ring; /* the caller frees its coefficients */
    int nr, nphi;
    double mass, energy, peak, strength;
    double complex peak_at;
    double rounding, jitter; /* of evaluating q, and from the rounding of the nodes */
    interval wide;           /* the radii with modes from ROUGH_ORDER on; empty if there are none */
    bool radial_done, angular_done;
    int degrees, modes; /* how many are worth keeping */
    double radial_tail, angular_tail;
    double unseen; /* mean |Q - series| over the disk, from the points between the nodes */
} attempt;

/* Fills q with Q at z. z is destroyed. */
dbar_code sampler_sample(sampler *work, size_t count, double complex *z, double complex *q);

/* An error in Q of this mean size leaves the tolerance to the solver. */
double sampler_goal(const sampler *work);

/* Fills in the rest of an attempt whose radii, nr and nphi are set. Its series is not cut. */
dbar_code attempt_make(sampler *work, attempt *trial);

/* Sets the tails and the unseen error for another cut of the last attempt. */
void attempt_choose_cut(const sampler *work, attempt *trial, int degrees, int modes);

/* The size by which the cut series should miss Q, if both directions are done. */
double attempt_expected_miss(const sampler *work, const attempt *trial);

/* A bound on mean |Q - the cut series| over the disk, from this ring. */
double attempt_error(const attempt *trial);

#endif
