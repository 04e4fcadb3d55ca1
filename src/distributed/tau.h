/* The Chebyshev-Fourier tau operator of the d-bar system without k.
 *
 * With psi1 = sum a_n(r) exp(i n phi), psi2 = sum b_n(r) exp(-i n phi), and w_s the modes of r q,
 *
 *     r a_n' - n a_n = sum_m w_(n+m+1) b_m,     r b_n' - n b_n = sigma sum_m conj(w_(n+m+1)) a_m.
 *
 * The rows are those of panel.h, so they are banded if q is. The last row of a mode on a ring gives way to
 * continuity, or for n >= 0 on the outer ring, to the value at the rim. That row comes first, which
 * leaves no zero on the diagonal, for solvers that cannot pivot. */
#ifndef DBAR_DISTRIBUTED_TAU_H
#define DBAR_DISTRIBUTED_TAU_H

#include "polar/resolution.h"

typedef struct tau_operator {
    int sigma, half, degrees; /* the modes are -half <= n < half */
    series w;                 /* r q, with entries too small to matter set to zero and T_0's doubled */
    int size, longest_row;
} tau_operator;

/* On failure, too, tau_free cleans up. */
dbar_code tau_create(const series *q, int sigma, int half, int degrees, tau_operator *tau);
void tau_free(tau_operator *tau);

/* which is 0 for a and 1 for b. */
static inline int tau_index(const tau_operator *tau, int ring, int which, int n, int degree)
{
    return ((ring * 2 + which) * 2 * tau->half + n + tau->half) * tau->degrees + degree;
}

/* The row that sets a_n(1), n >= 0. */
static inline int tau_rim_row(const tau_operator *tau, int n)
{
    return tau_index(tau, tau->w.count - 1, 0, n, 0);
}

/* Writes the entries of a row and returns how many. */
int tau_row(const tau_operator *tau, int row, int *columns, double complex *values);

#endif
