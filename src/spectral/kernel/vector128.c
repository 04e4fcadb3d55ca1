/* 128-bit vectors: SSE2, NEON or VSX. */
#define LANES 2
#include "spectral/kernel/angular.h"
#include "spectral/kernel/modal.h"
#include "spectral/kernel/radial.h"
#include "spectral/kernel/small_system.h"

const kernel kernel_vector128 = {"vector128",    LANES, set_weight, multiply,  integrate,  add_harmonic,
                                 integral_for_r, pair,  combine,    sum_modes, solve_small};
