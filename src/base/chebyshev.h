/* Chebyshev and Fourier analysis outside the hot loop, through FFTW. Nodes are those of gauss_node. */
#ifndef DBAR_BASE_CHEBYSHEV_H
#define DBAR_BASE_CHEBYSHEV_H

#include <complex.h>

#include "dbar.h"

/* In place, for data[outer][count][inner]: values at the nodes become coefficients of T_0, T_1, ... */
dbar_code chebyshev_analyse(double complex *data, int outer, int count, int inner);

/* In place, for data[rows][count]: values at equispaced angles become Fourier coefficients. */
dbar_code fourier_analyse(double complex *data, int rows, int count);

/* The same along both axes of data[side][side], which ends up transposed. */
dbar_code fourier_analyse_square(double complex *data, int side);

/* basis[j] = T_j(x), j < count. */
void chebyshev_basis(double x, int count, double *basis);

/* sum coefficients[j] basis[j] */
double complex chebyshev_sum(const double complex *coefficients, const double *basis, int count);

/* The derivative of that order of sum coefficients[j] T_j(l), at the end l = 1 or l = -1. */
double complex chebyshev_at_end(const double complex *coefficients, int count, int end, int order);

/* Fejer's weights: the integral over [0, 1] is sum weights[i] f(node i). */
dbar_code chebyshev_weights(int count, double *weights);

#endif
