/* Built with AVX2 and FMA. */
#define LANES 4
#include "spectral/kernel/angular.h"
#include "spectral/kernel/modal.h"
#include "spectral/kernel/radial.h"
#include "spectral/kernel/small_system.h"

extern const single_kernel single_kernel_avx2;

const kernel kernel_avx2 = {"avx2",         LANES, set_weight, multiply,  integrate,   add_harmonic,
                            integral_for_r, pair,  combine,    sum_modes, solve_small, &single_kernel_avx2};
