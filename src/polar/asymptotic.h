/* R(k) for large |k| from stationary phase: two terms for each circle on which q jumps. The remainder falls
 * like |k|^(-7/2); its constant is bounded by the next term and measured against real solves.
 * docs/mathematics.md has the formula. */
#ifndef DBAR_POLAR_ASYMPTOTIC_H
#define DBAR_POLAR_ASYMPTOTIC_H

#include "polar/iterative.h"

typedef struct asymptotic {
    const potential_facts *facts;
    int edges;
    struct asymptotic_edge *edge;
    int band;          /* of q */
    double valid_from; /* the estimate holds from this |k| on */
    double derived;    /* the next term is at most this times |k|^(-7/2) */
    double measured;   /* and the remainder at most this times |k|^(-power), once calibrated */
    double power;
    bool calibrated;
} asymptotic;

/* The |k| beyond q's own frequencies and strength, from which the expansion holds. */
double asymptotic_valid_from(const dbar_potential *potential);

/* Costs about one solve at k = 0. The workspace has no peers. */
dbar_code asymptotic_create(workspace *space, asymptotic **made);
void asymptotic_destroy(asymptotic *formula);

/* Measures the remainder, with some tens of solves at the |k| that asymptotic_calibration_k gives. */
dbar_code asymptotic_calibrate(asymptotic *formula, workspace *space, iterative_record *record);
double asymptotic_calibration_k(const asymptotic *formula);

/* The |k| from which the estimate is at most accuracy; without the measured part, a lower bound on it. */
double asymptotic_handover(const asymptotic *formula, double accuracy, bool measured);

/* Below valid_from, and before calibration, the error is infinite. */
void asymptotic_value(const asymptotic *formula, double complex k, outcome *result);

#endif
