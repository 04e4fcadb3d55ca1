/* Built with AVX2 and FMA. */
#define LANES 4
#include "spectral/kernel/angular.h"
#include "spectral/kernel/radial.h"

const kernel kernel_avx2 = {"avx2",    LANES,        set_weight,     multiply,
                            integrate, add_harmonic, integral_for_r, combine};
