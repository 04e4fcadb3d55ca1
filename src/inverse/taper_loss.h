/* What the inverse loses under a taper. All is in the user's units.
 *
 * To first order it is the Fourier transform of what was cut. That is measured against a taper that ends a
 * little later, on a map of z; potential/truncation.c adds the waves whose stationary points lie beyond both.
 *
 * To second order the tail multiplies Phi1 by exp(h), where dbar h = sigma |R|^2 / (4i d phase). For t != 0
 * that derivative is 4tk, and h is nearly a constant, from mode 2 of |R|^2. It turns the potential by the
 * phase
 *
 *     -(sigma / 8 pi t) Re int (1 - w^2) |R|^2 / k^2 d^2k,
 *
 * which falls like K^-3 and is put back. The rest is smaller by (stationary k / K)^2, and a radial R has
 * none. At t = 0 the K^-3 term depends on z, and is only bounded. */
#ifndef DBAR_INVERSE_TAPER_LOSS_H
#define DBAR_INVERSE_TAPER_LOSS_H

#include "inverse/flow.h"

/* R on a disk, and the few things about q that the bounds need. */
typedef struct scattering {
    source reflection;
    double reach;
    int sigma;
    double inner, outer; /* as in truncation */
    double peak;         /* max |q| */
    double last_peak;    /* beyond this |k|, R has only the tails of singularities */
    bool is_table;       /* then a peak may lie anywhere in it, so all of it is used */
} scattering;

/* Sets inner, outer and peak from R alone, for a table with this spacing. */
dbar_code scattering_locate(scattering *self, double spacing);

/* The second order and the amplitude of the waves, with no map. *phase is the correction. The taper may end
 * at reach / reference_taper_ratio. */
dbar_code taper_measure_tail(const scattering *data, const taper *window, double time, truncation *lost,
                             double *phase);

/* The same with the map, from malloc. */
dbar_code taper_add_map(const scattering *data, const taper *window, const truncation *tail,
                        truncation **lost);

#endif
