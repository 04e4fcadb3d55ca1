/* Samples that come each with its own coordinates, in any order. */
#ifndef DBAR_POTENTIAL_SAMPLES_SCATTERED_H
#define DBAR_POTENTIAL_SAMPLES_SCATTERED_H

#include "potential/samples/formats/array.h"

typedef struct located_value {
    double complex z, value;
} located_value;

typedef struct scattered {
    located_value *points;
    size_t count;
    double rounding;  /* how far printing may have moved a coordinate */
    double precision; /* of the values */
} scattered;

/* Finds the Cartesian grid or the polar nodes that the points lie on. Grid points without a sample get
 * NaN. The caller frees *out, on failure too. */
dbar_code scattered_arrange(const scattered *list, const samples_request *request, samples *out);

#endif
