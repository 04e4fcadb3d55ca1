/* Questions about a source that its spectrum cannot answer: is it finite, and where does it die out? */
#ifndef DBAR_POTENTIAL_EXTENT_H
#define DBAR_POTENTIAL_EXTENT_H

#include "potential/source.h"

/* Samples, and refuses NaN, infinity and values too large to square. */
dbar_code source_sample(const source *function, size_t count, const double complex *z, double complex *q);

/* Refuses a q that is unbounded at the origin or the rim, which no node touches. 0/0 with a limit passes. */
dbar_code source_check_edges(const source *function, double radius);

/* Climbs |q| from start, with a first stride of step, and refuses a pole. */
dbar_code source_check_pole(const source *function, double radius, double complex start, double step);

/* Finds a radius, up to reach, beyond which q does not matter at tol; *tail is (1/pi) int |q| there. */
dbar_code source_find_radius(const source *function, double tol, double reach, double *radius, double *tail);

#endif
