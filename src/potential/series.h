/* A function on concentric rings, as a Chebyshev series in r times a Fourier series in phi on each. */
#ifndef DBAR_POTENTIAL_SERIES_H
#define DBAR_POTENTIAL_SERIES_H

#include <complex.h>

#include "dbar.h"

/* f = sum c[(n + band) * degrees + j] T_j(l) exp(i n phi), |n| <= band, l = -1 at inner and 1 at outer. */
typedef struct series_ring {
    double inner, outer;
    int band, degrees;
    double complex *c;
} series_ring;

/* The rings adjoin, from the origin outwards. All zero is an empty series. */
typedef struct series {
    int count;
    series_ring *ring;
} series;

static inline double complex *series_mode(const series_ring *ring, int n)
{
    return ring->c + (size_t)(n + ring->band) * ring->degrees;
}

static inline size_t series_ring_size(const series_ring *ring)
{
    return (size_t)(2 * ring->band + 1) * ring->degrees;
}

/* A ring's share of the unit disk. */
static inline double ring_area(double inner, double outer)
{
    return (outer - inner) * (outer + inner);
}

static inline double series_ring_area(const series_ring *ring)
{
    return ring_area(ring->inner, ring->outer);
}

/* Sets ring->c to zeros of the size that band and degrees call for. */
dbar_code series_ring_allocate(series_ring *ring);

/* Moves a ring to the outside of the series; on failure the ring is freed. */
dbar_code series_append(series *function, series_ring *ring);

void series_free(series *function);

/* The first returns the size of a series as plain bytes, and writes them unless bytes is NULL. The second
 * appends their rings to a series. */
size_t series_pack(const series *function, void *bytes);
dbar_code series_unpack(const void *bytes, series *function);

/* Fills a ring, whose radii are set, from modes[ir][n mod nphi] at the Chebyshev-Gauss radii, or from
 * values[ir][iphi] there. Either input is destroyed. */
dbar_code series_ring_from_modes(series_ring *ring, double complex *modes, int nr, int nphi);
dbar_code series_ring_from_values(series_ring *ring, double complex *values, int nr, int nphi);

/* radial[j], j <= degrees, and angular[n], n <= band + 1, become the root mean square of all that lies at
 * or beyond degree j, and at or beyond the modes n and -n. */
void series_ring_tails(const series_ring *ring, double *radial, double *angular);

/* Drops the modes beyond band and the degrees from degrees on. */
void series_ring_truncate(series_ring *ring, int band, int degrees);

/* modes[n + band] on the circle of radius r. basis is scratch for ring->degrees numbers. */
void series_ring_circle(const series_ring *ring, double r, double *basis, double complex *modes);

/* The same function on a part of the ring; part's radii are set. */
dbar_code series_ring_restrict(const series_ring *ring, series_ring *part);

/* values[i] = f(z[i]) for points on the ring. */
dbar_code series_ring_evaluate(const series_ring *ring, size_t count, const double complex *z,
                               double complex *values);

/* sum modes[n + band] turn^n, for |turn| = 1. */
double complex series_circle_sum(const double complex *modes, int band, double complex turn);

#endif
