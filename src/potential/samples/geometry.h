/* Where rings and samples lie. */
#ifndef DBAR_POTENTIAL_SAMPLES_GEOMETRY_H
#define DBAR_POTENTIAL_SAMPLES_GEOMETRY_H

#include "base/numeric.h"
#include "potential/samples/samples.h"

typedef struct annulus {
    double inner, outer;
} annulus;

/* Ring 0 is the disk inside the first break, and ring break_count ends at the rim. */
annulus ring_bounds(const samples_request *disk, size_t ring);
size_t ring_containing(const samples_request *disk, double radius);

/* The part of the disk's area that lies in the annulus. */
double ring_share(const samples_request *disk, annulus ring);

/* The radii whose samples surely belong to the ring, on a grid of this step. One that lies on a break or
 * the rim may have been given the value of either side. */
annulus ring_interior(const samples_request *disk, size_t ring, double step);
bool is_interior(const samples_request *disk, double radius, double step);

/* The least step of a grid, or 0 for polar nodes. */
double samples_step(const samples *set);

/* The radius of a row of samples_polar_nodes, which has nr rows a ring. */
double node_radius(const samples_request *disk, size_t nr, size_t row);

double complex samples_point(const samples *set, const samples_request *disk, size_t row, size_t column);

static inline double axis_step(const double *axis, size_t count)
{
    return (axis[count - 1] - axis[0]) / (double)(count - 1);
}

/* Faster than cabs. Lengths and values are kept between 1e-100 and 1e100, so it is safe. */
static inline double modulus(double complex value)
{
    return sqrt(abs_squared(value));
}

#endif
