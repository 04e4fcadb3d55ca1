/* Where a source dies out. */
#ifndef DBAR_POTENTIAL_RADIUS_H
#define DBAR_POTENTIAL_RADIUS_H

#include "potential/source.h"

typedef struct support {
    double radius;           /* beyond which q does not matter */
    double tail, tail_peak;  /* (1/pi) int |q| and max |q| there */
    double complex centroid; /* of |q|, to a few per cent of the radius */
} support;

/* Samples q on circles 2% apart, up to reach, and searches between them if it is a formula. */
dbar_code source_find_support(const source *function, double tol, double reach, support *found);

#endif
