/* The fundamental solution: one solve of the tau system for all the right-hand sides a_n(1) = 1. */
#ifndef DBAR_DISTRIBUTED_FUNDAMENTAL_H
#define DBAR_DISTRIBUTED_FUNDAMENTAL_H

#include "distributed/tau.h"
#include "distributed/team.h"
#include "polar/rim.h"

typedef struct fundamental_request {
    double reach, tol; /* it is to serve |k| <= reach, on the unit disk */
    int nr, nphi;      /* fixed sizes, or 0 */
    double memory;     /* bytes a rank */
    dbar_factor kind;
    char *const *arguments; /* for PETSc */
    bool keep_basis;        /* for fundamental_combine */
} fundamental_request;

typedef struct fundamental {
    rim_data rim;
    dbar_factor kind;                  /* what was used */
    tau_operator tau;                  /* with keep_basis, on rank 0 only */
    double complex *basis;             /* likewise; [n][tau.size] */
    double basis_error[RIM_MAX_MODES]; /* anywhere on the disk, for each n */
} fundamental;

/* Collective. At most a few tens of ranks solve, since more would only slow it; all get the rim data. */
dbar_code fundamental_create(const team *ranks, const dbar_potential *potential,
                             const fundamental_request *request, fundamental **made);
void fundamental_destroy(fundamental *solutions);

/* psi1 and psi2 with the rim coefficients that rim_solve gave. */
dbar_code fundamental_combine(const fundamental *solutions, const double complex *inward, series psi[2]);

#endif
