/* Plain C, against which the other kernels are checked. */
#define LANES 1
#include "spectral/kernel/angular.h"
#include "spectral/kernel/modal.h"
#include "spectral/kernel/radial.h"
#include "spectral/kernel/small_system.h"

const kernel kernel_plain = {"plain",        LANES, set_weight, multiply,  integrate,  add_harmonic,
                             integral_for_r, pair,  combine,    sum_modes, solve_small};
