#include "spectral/panel.h"

#include <stdlib.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/system.h"

enum { MAX_LANES = 8 };

static const double negligible_entry = 1e-60; /* of a homogeneous solution */

/* The FFT takes every other radius inwards, then the rest outwards. This counts them from the inside. */
static int ascending_index(const panel *ring, int slot)
{
    int node = ring->radial.node[slot];
    return 2 * node < ring->nr ? ring->nr - 1 - 2 * node : 2 * node - ring->nr;
}

static dbar_code fill_nodes(panel *ring)
{
    int nr = ring->nr;
    double *weights = ring->area; /* borrowed */
    TRY(chebyshev_weights(nr, weights));
    for (int slot = 0; slot < nr; slot++) {
        ring->r[slot] = gauss_node(ascending_index(ring, slot), nr, ring->inner, ring->outer);
        ring->length[slot] = (ring->outer - ring->inner) * weights[ascending_index(ring, slot)];
    }
    for (int j = 0; j < nr; j++) {
        ring->area[j] = 2 * ring->r[j] * ring->length[j];
        ring->half_shift[j] = unit_root(j, 4 * (int64_t)nr);
    }
    for (int slot = 0; slot < ring->nphi; slot++)
        ring->turn[slot] = unit_root(ring->angular.node[slot], ring->nphi);
    return DBAR_OK;
}

/* On the central disk a negative mode has no regular homogeneous solution, and the rows are triangular. */
static void factor_triangular(const panel *ring, int first_mode, double *pivot)
{
    for (int j = 0; j < ring->nr; j++)
        for (int lane = 0; lane < ring->lanes; lane++)
            *pivot++ = (j ? 1 : 0.5) / (j - first_mode - lane);
}

/* Elimination without pivoting for u_1, u_2, ... given u_0; with u_0 = 1 it yields the homogeneous solution.
 * Entries that cannot matter are set to zero, since subnormal numbers are slow. */
static void factor_tridiagonal(const panel *ring, int first_mode, double *pivot, double *h,
                               double *transmission)
{
    int nr = ring->nr, lanes = ring->lanes;
    double centre = panel_centre(ring->inner, ring->outer), ends[2][MAX_LANES];
    for (int lane = 0; lane < lanes; lane++) {
        pivot[lane] = 0.5 / centre;
        h[lane] = 1;
        h[lanes + lane] = (first_mode + lane) / centre;
        ends[0][lane] = ends[1][lane] = 1;
    }
    for (int j = 1; j < nr - 1; j++)
        for (int lane = 0, at = j * lanes; lane < lanes; lane++, at++) {
            double n = first_mode + lane;
            pivot[at] = 1 / (2 * centre * (j + 1) - (j - n) * (j + 1 + n) * pivot[at - lanes]);
            h[at + lanes] = fabs(h[at]) < negligible_entry ? 0 : -(j - n) * h[at] * pivot[at];
        }
    for (int j = nr - 1; j >= 1; j--)
        for (int lane = 0, at = j * lanes; lane < lanes; lane++, at++) {
            if (j < nr - 1)
                h[at] -= (j + 1 + first_mode + lane) * pivot[at - lanes] * h[at + lanes];
            ends[0][lane] += j % 2 ? -h[at] : h[at];
            ends[1][lane] += h[at];
        }
    int entry = first_mode >= 0; /* modes n >= 0 enter from outside */
    for (int lane = 0; lane < lanes; lane++) {
        ends[entry][lane] = 1 / ends[entry][lane];
        transmission[lane] = ends[!entry][lane] * ends[entry][lane];
    }
    for (int j = 0; j < nr; j++)
        for (int lane = 0; lane < lanes; lane++)
            h[j * lanes + lane] *= ends[entry][lane];
}

static dbar_code sample_potential(const series_ring *q, panel *ring)
{
    int width = 2 * ring->band + 1, lanes = ring->lanes;
    double *basis = malloc(q->degrees * sizeof *basis);
    double complex *modes = malloc((2 * q->band + 1) * sizeof *modes);
    dbar_code code = basis && modes ? DBAR_OK : FAIL_MEMORY();
    for (int slot = 0; !code && slot < ring->nr; slot++) {
        series_ring_circle(q, ring->r[slot], basis, modes);
        for (int m = 0; m < width; m++) {
            double *target = ring->q_modes + ((size_t)(slot / lanes) * width + m) * 2 * lanes + slot % lanes;
            target[0] = creal(modes[q->band - ring->band + m]);
            target[lanes] = cimag(modes[q->band - ring->band + m]);
        }
    }
    free(basis);
    free(modes);
    return code;
}

dbar_code panel_create(const series_ring *q, int nr, int nphi, int lanes, panel *ring)
{
    *ring = (panel){q->inner, q->outer, nr, nphi, lanes, .band = MIN(q->band, nphi / 2 - 1)};
    TRY(fft_plan_create(nr, &ring->radial));
    TRY(fft_plan_create(nphi, &ring->angular));
    size_t points = (size_t)nr * nphi;
    ring->r = system_allocate(3 * (size_t)nr * sizeof(double));
    ring->turn = malloc((size_t)(nphi + nr) * sizeof *ring->turn);
    ring->pivot = system_allocate((points + (q->inner > 0 ? points : points / 2)) * sizeof(double));
    ring->transmission = system_allocate(nphi * sizeof(double));
    ring->q_modes = system_allocate((size_t)nr * (2 * ring->band + 1) * 2 * sizeof(double));
    if (!ring->r || !ring->turn || !ring->pivot || !ring->transmission || !ring->q_modes)
        return FAIL_MEMORY();
    ring->length = ring->r + nr;
    ring->area = ring->length + nr;
    ring->half_shift = ring->turn + nphi;
    ring->homogeneous = ring->pivot + points;
    TRY(fill_nodes(ring));
    for (int m = 0; m < nphi; m += lanes) {
        int n = 2 * m < nphi ? m : m - nphi;
        size_t at = (size_t)m * nr;
        if (n < 0 && q->inner == 0)
            factor_triangular(ring, n, ring->pivot + at);
        else
            factor_tridiagonal(ring, n, ring->pivot + at, ring->homogeneous + at, ring->transmission + m);
    }
    return sample_potential(q, ring);
}

void panel_free(panel *ring)
{
    fft_plan_free(&ring->radial);
    fft_plan_free(&ring->angular);
    free(ring->r);
    free(ring->turn);
    free(ring->pivot);
    free(ring->transmission);
    free(ring->q_modes);
    free(ring->single.pivot);
    *ring = (panel){0};
}

dbar_code panel_series(const panel *ring, const double *field, series_ring *out)
{
    double complex *modes = malloc(panel_doubles(ring) / 2 * sizeof *modes);
    if (!modes)
        return FAIL_MEMORY();
    for (int slot = 0; slot < ring->nr; slot++)
        for (int m = 0; m < ring->nphi; m++) {
            const double *value = field + panel_offset(ring, slot, m);
            modes[(size_t)ascending_index(ring, slot) * ring->nphi + m] = CMPLX(value[0], value[ring->lanes]);
        }
    *out = (series_ring){.inner = ring->inner, .outer = ring->outer};
    dbar_code code = series_ring_from_modes(out, modes, ring->nr, ring->nphi);
    free(modes);
    return code;
}
