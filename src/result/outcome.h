/* What a solver is asked for and what it answers, both scaled to the unit disk. */
#ifndef DBAR_RESULT_OUTCOME_H
#define DBAR_RESULT_OUTCOME_H

#include "base/numeric.h"
#include "potential/potential.h"

typedef struct goal {
    double tol;
    bool fields; /* the error of Phi1 and Phi2 counts, not that of R */
} goal;

typedef struct outcome {
    double complex value;
    double error;      /* of solving, for the series that stands for q */
    float sensitivity; /* an error of mean size 1 in q moves the value by at most this */
    float condition;   /* NaN if defocusing */
    uint8_t cause;     /* the dbar_status that names the largest part of the error */
    uint8_t method;
} outcome;

/* Beyond this condition, k cannot be told from an exceptional point. */
#define EXCEPTIONAL_CONDITION 1e8

/* The size that the tolerance is relative to, where R is small. */
static inline double unit_scale(const potential_facts *facts)
{
    return potential_scale(facts) / facts->radius;
}

/* The error that a solver may leave in a value of this size. When the error of q alone breaks the
 * tolerance, it is enough to stay well below that. */
static inline double allowed_error(const potential_facts *facts, double tol, double size, double sensitivity)
{
    double bound = tol * fmax(size, unit_scale(facts)), inherited = facts->error * sensitivity;
    if (inherited < 0.9 * bound)
        return 0.99 * bound - inherited;
    return fmax(bound, fmin(1e-3 * inherited, 1e-6 * unit_scale(facts)));
}

#endif
