/* 128-bit vectors: SSE2, NEON or VSX. */
#define LANES 2
#include "spectral/kernel/angular.h"
#include "spectral/kernel/radial.h"

const kernel kernel_vector128 = {"vector128", LANES,        weigh,   multiply,
                                 integrate,   add_harmonic, measure, combine};
