/* A resolved potential. The solvers see only its series, which is scaled to the unit disk:
 * Q(z) = radius * q(radius * z), so that R(k) = radius * S[Q](radius * k). */
#ifndef DBAR_POTENTIAL_POTENTIAL_H
#define DBAR_POTENTIAL_POTENTIAL_H

#include "potential/series.h"
#include "potential/source.h"

/* What the inverse transform knows about the table that a potential was made from; user's units. */
typedef struct table_origin {
    bool present;
    double cut_error;    /* the part of (1/pi) int |R| that lies beyond the cut */
    double cut_decay;    /* the logarithmic slope with which that part falls as the cut grows */
    double coarse_error; /* (1/pi) int |error of interpolation| */
    double value_error;  /* (1/pi) int |error of the table's values| */
    double l2_error;     /* the L2 norm of R beyond the cut, by Plancherel; NaN if unknown */
    double spacing;      /* of the table in k */
    double angles;       /* of a polar table, else 0 */
} table_origin;

/* Plain data, so that it can be sent between ranks as bytes. Means are over the unit disk. */
typedef struct potential_facts {
    double radius;
    int sigma;
    double mass, rms, peak; /* mean |Q|, the root of mean |Q|^2, and max |Q| */
    double strength;   /* the integral over r of max |Q| on the circle: solutions grow like its exponential */
    double error;      /* mean |Q - series| */
    bool radial, real; /* true of the series, exactly */
    uint64_t digest;
    size_t break_count;
    double breaks[SOURCE_MAX_BREAKS]; /* user's units */
    table_origin table;
} potential_facts;

struct dbar_potential {
    potential_facts facts;
    series q;
};

/* Checks options, which may be NULL or from another release, and copies them with sorted breaks. */
dbar_code potential_options_read(const dbar_potential_options *given, dbar_potential_options *options,
                                 double breaks[SOURCE_MAX_BREAKS]);

/* Resolves a source. reach is how far it is defined, and bounds an automatic radius. */
dbar_code potential_create(const source *function, const dbar_potential_options *options, double reach,
                           dbar_potential **potential);

/* min(1, |q|_1 / pi): below this size of R, the tolerance is absolute. */
double potential_scale(const potential_facts *facts);

/* The highest Fourier mode of the series. */
int potential_band(const dbar_potential *potential);

/* A bound on the |k| at which q itself oscillates, on the unit disk. */
double potential_frequency(const dbar_potential *potential);

/* The integral of |q|^2. */
double potential_energy(const potential_facts *facts);

#endif
