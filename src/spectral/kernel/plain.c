/* Plain C, against which the other kernels are checked. */
#define LANES 1
#include "spectral/kernel/angular.h"
#include "spectral/kernel/radial.h"

const kernel kernel_plain = {"plain", LANES, weigh, multiply, integrate, add_harmonic, measure, combine};
