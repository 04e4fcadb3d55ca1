/* Samples on concentric circles, as a Fourier series on each. The two polar layouts differ only in how
 * they blend these series into the one for a new radius. */
#ifndef DBAR_POTENTIAL_SAMPLES_CIRCLES_H
#define DBAR_POTENTIAL_SAMPLES_CIRCLES_H

#include "potential/samples/interpolation/interpolant.h"
#include "potential/samples/interpolation/lagrange.h"

typedef struct circles circles;

/* Sets series to the blend for this radius, by calls to circles_add. */
typedef void (*blend_fn)(const circles *all, double radius, double complex *series);

struct circles {
    kept_sampling kept;
    blend_fn blend;
    void *blend_data; /* from malloc, and freed with the rest */
    lagrange_rules rules;
    size_t angles;
    double complex *modes; /* [row * angles + n], in FFTW's order */
    /* The circle that was last asked for, on a finer set of angles. */
    double radius;
    double complex *series, *fine;
    size_t fine_count;
};

/* Makes *out a source whose data is the circles, with no noise yet. */
dbar_code circles_create(const sampling *data, blend_fn blend, source *out);

/* Adds weight times the series of a row. A negative row is the opposite one, turned by pi: the way that
 * a diameter continues through the origin. */
void circles_add(const circles *all, long row, double weight, double complex *series);

/* The error from too few angles, as a root mean square over rows first to last, weighted by radius. */
dbar_code circles_angular_error(const circles *all, size_t first, size_t last, double *error);

/* The root-mean-square error of a series, from the energies of its terms 0 to count - 1. */
double series_tail(const double *energy, size_t count);

#endif
