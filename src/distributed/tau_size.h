/* The size of the tau system, what it costs, and whether to factor it as a sparse or a dense matrix. */
#ifndef DBAR_DISTRIBUTED_TAU_SIZE_H
#define DBAR_DISTRIBUTED_TAU_SIZE_H

#include "distributed/fundamental.h"

typedef struct tau_size {
    partition *panels;
    int ranks, modes, half, degrees;
    dbar_factor kind;
    double seconds, bytes; /* in all */
} tau_size;

/* Fills all but ranks. The caller destroys size->panels. */
dbar_code tau_size_predict(const dbar_potential *potential, const fundamental_request *request,
                           tau_size *size);

/* Sets kind, seconds and bytes from the rest. */
void tau_size_estimate(const fundamental_request *request, tau_size *size);

/* The seconds that fundamental_create should take on one core, or infinity if it is out of reach. */
dbar_code tau_size_seconds(const dbar_potential *potential, const fundamental_request *request,
                           double *seconds);

bool tau_size_fits(const tau_size *size, double memory);
bool tau_size_is_affordable(const tau_size *size);

/* Shrinks an automatic grid until it is affordable. */
void tau_size_make_affordable(const fundamental_request *request, tau_size *size);

#endif
