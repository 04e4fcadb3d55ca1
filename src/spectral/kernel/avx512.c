/* Built with AVX-512. */
#define LANES 8
#include "spectral/kernel/angular.h"
#include "spectral/kernel/modal.h"
#include "spectral/kernel/radial.h"
#include "spectral/kernel/small_system.h"

const kernel kernel_avx512 = {"avx512",       LANES, set_weight, multiply,  integrate,  add_harmonic,
                              integral_for_r, pair,  combine,    sum_modes, solve_small};
