/* R(k) from the rim values of the fundamental solution, by the CGO conditions.
 *
 * Outside the disk psi1 = sum a_n z^n and psi2 = sum b_n conj(z)^n. The fundamental solution gives the
 * coefficients n < 0 from those with n >= 0, and with t_n = k^n / n! and s_m = (-k)^m / m! the conditions are
 *
 *     a_n = t_n (1 + k sum_m s_m a_(-m-1) / (n + m + 1)),
 *     b_n = conj(t_n k) sum_m conj(s_m) b_(-m-1) / (n + m + 1),     conj R = 2 sum_m conj(s_m) b_(-m-1).
 *
 * (sigma conj psi2, conj psi1) solves the system whenever (psi1, psi2) does, so the answers to a_n = 1 give
 * those to b_n = 1 as well. */
#ifndef DBAR_POLAR_RIM_H
#define DBAR_POLAR_RIM_H

#include "result/outcome.h"
#include "spectral/kernel.h"

enum { RIM_MAX_MODES = 64, RIM_BINS = 96 };

/* Plain data, so that it can be sent between ranks as bytes. */
typedef struct rim_data {
    int modes;
    double reach; /* the largest |k| that it was made for */
    /* a_(-m-1) and b_(-m-1) at [n][m], when a_n = 1 and all other coefficients from 0 up vanish */
    double complex same[RIM_MAX_MODES][RIM_MAX_MODES], other[RIM_MAX_MODES][RIM_MAX_MODES];
    double error[RIM_MAX_MODES]; /* of those for each n, as a root sum of squares */
    /* sum |t_n| |entry| |s_m| over all that the first `kept` modes leave out, at [bin of |k|][kept] */
    double left_out[RIM_BINS + 1][RIM_MAX_MODES + 1];
} rim_data;

typedef struct rim_scratch rim_scratch;

/* Where cancellation, which grows like exp(4|k|), is sure to have broken the tolerance. */
double rim_reach(double tol);

/* How many modes it takes to serve |k| <= reach. */
int rim_modes(double reach, double tol);

/* Fills left_out. */
void rim_finish(rim_data *rim);

/* free() releases it. */
rim_scratch *rim_scratch_create(const kernel *loops);

/* Leaves sensitivity and condition to the caller. If given, inward receives a_n and then b_n, n < rim->modes.
 */
void rim_solve(const rim_data *rim, const potential_facts *facts, double complex k, double accuracy,
               rim_scratch *work, outcome *result, double complex *inward);

#endif
