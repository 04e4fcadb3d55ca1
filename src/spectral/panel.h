/* A panel: one ring of the solver's grid, with nr Chebyshev-Gauss radii and nphi angles.
 *
 * A field on a panel is held as Fourier modes at each radius. With L lanes to a vector, radius slot s and
 * mode index m (n, or n + nphi if n < 0), its real part is at ((s / L) * nphi + m) * 2L + s % L, and its
 * imaginary part L further on. The weight P, which a field is multiplied by, has angle slots in place of
 * modes. Slots are in the scrambled order of fft_plan.h. */
#ifndef DBAR_SPECTRAL_PANEL_H
#define DBAR_SPECTRAL_PANEL_H

#include "potential/series.h"
#include "spectral/fft_plan.h"

enum { PANEL_NR_UNIT = 8, PANEL_NPHI_UNIT = 16, PANEL_TAIL_DEGREES = 4 };

typedef struct panel {
    double inner, outer;
    int nr, nphi, lanes;
    fft_plan radial, angular;
    double *r;                  /* by radius slot */
    double *length;             /* quadrature weights for dr */
    double *area;               /* and for 2 r dr, the mean over the unit disk */
    double complex *turn;       /* exp(i phi) by angle slot */
    double complex *half_shift; /* exp(i pi j / 2 nr), which makes an FFT a cosine transform */
    /* For r u' - n u = g, by [mode / L][degree][mode % L]: reciprocal pivots, and the solution for g = 0
     * that is 1 at the edge where the mode enters. transmission[mode] is its value at the other edge. */
    double *pivot, *homogeneous, *transmission;
    int band;        /* of the potential, at most nphi / 2 - 1 */
    double *q_modes; /* the potential as a field, but with only the modes -band ... band, in that order */
    struct {
        float *pivot, *homogeneous, *transmission, *area;
        float complex *half_shift;
    } single; /* the same tables for a single_kernel, in one block, or NULL */
} panel;

/* Row j of r u' - n u = g, doubled, between Chebyshev coefficients (converted to the second kind):
 *     c_j (j - n) u_j + 2 centre (j + 1) u_(j+1) + (j + 2 + n) u_(j+2) = c_j g_j - g_(j+2),
 * with c_0 = 2, else 1, and the centre of the ring in units of its half-width. */
static inline double panel_centre(double inner, double outer)
{
    return (outer + inner) / (outer - inner);
}

/* The number of doubles in a field. */
static inline size_t panel_doubles(const panel *ring)
{
    return 2 * (size_t)ring->nr * ring->nphi;
}

static inline size_t panel_offset(const panel *ring, int slot, int mode_index)
{
    return ((size_t)(slot / ring->lanes) * ring->nphi + mode_index) * 2 * ring->lanes + slot % ring->lanes;
}

/* nr and nphi come from fft_good_size with the units above. On failure, too, panel_free cleans up. */
dbar_code panel_create(const series_ring *q, int nr, int nphi, int lanes, panel *ring);
void panel_free(panel *ring);

/* Adds the tables in single precision, for so many lanes. */
dbar_code panel_add_single(panel *ring, int lanes);

/* The series of a field. */
dbar_code panel_series(const panel *ring, const double *field, series_ring *out);

#endif
