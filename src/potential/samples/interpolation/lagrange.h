/* Polynomial interpolation on the nodes 0, 1, ..., order - 1. */
#ifndef DBAR_POTENTIAL_SAMPLES_LAGRANGE_H
#define DBAR_POTENTIAL_SAMPLES_LAGRANGE_H

enum { LAGRANGE_MAX_ORDER = 32 };

typedef struct lagrange_rules {
    /* difference[n][j] = (-1)^(n - j) C(n, j), the weights of the n-th forward difference. */
    double difference[LAGRANGE_MAX_ORDER + 1][LAGRANGE_MAX_ORDER + 1];
    double inverse_factorial[LAGRANGE_MAX_ORDER + 1];
} lagrange_rules;

void lagrange_prepare(lagrange_rules *rules);

/* The interpolant at t is the sum of weights[j] f[j]. */
void lagrange_weights(const lagrange_rules *rules, int order, double t, double *weights);

/* The error at t is about this times the difference of that order. Near the middle of the nodes it is
 * 2^-order, which bounds the error for every frequency that the grid can show. */
double lagrange_error_factor(int order, double t);

#endif
