/* R(k) for large |k| from stationary phase: two terms for each circle on which q jumps. The remainder of
 * these falls like |k|^(-7/2); its constant is bounded by the next term and measured against real solves. The
 * formula knows nothing else of q, so its caller adds what potential/spectrum.h says. docs/mathematics.md has
 * it. */
#ifndef DBAR_POLAR_ASYMPTOTIC_H
#define DBAR_POLAR_ASYMPTOTIC_H

#include "polar/iterative.h"

typedef struct asymptotic {
    const potential_facts *facts;
    int edges;
    struct asymptotic_edge *edge;
    double derived;  /* the next term is at most this times |k|^(-7/2) */
    double measured; /* and the remainder at most this times |k|^(-power), once calibrated */
    double power;
    bool calibrated;
} asymptotic;

/* The |k| beyond q's strength, from which the expansion holds. */
double asymptotic_valid_from(const dbar_potential *potential);

/* Costs about one solve at k = 0. The workspace has no peers. */
dbar_code asymptotic_create(workspace *space, asymptotic **made);
void asymptotic_destroy(asymptotic *formula);

/* Measures the remainder for |k| >= valid_from, with some tens of solves at asymptotic_calibration_k. */
dbar_code asymptotic_calibrate(asymptotic *formula, double valid_from, workspace *space,
                               iterative_record *record);
double asymptotic_calibration_k(double valid_from);

double complex asymptotic_value(const asymptotic *formula, double complex k);

/* The part of the remainder that is known without calibration. */
double asymptotic_next_term(const asymptotic *formula, double abs_k);

/* All of it, once calibrated. interior bounds the part of q's Fourier transform that is not from its jumps.
 */
double asymptotic_remainder(const asymptotic *formula, double abs_k, double interior);

#endif
