/* The size of the tau system, what it costs, and whether to factor it as a sparse or a dense matrix. */
#ifndef DBAR_DISTRIBUTED_SIZING_H
#define DBAR_DISTRIBUTED_SIZING_H

#include "distributed/fundamental.h"

typedef struct sizing {
    partition *panels;
    int ranks, modes, half, degrees;
    factor_kind kind;
    double seconds, bytes; /* in all */
} sizing;

/* Fills all but ranks. The caller destroys size->panels. */
dbar_code sizing_predict(const dbar_potential *potential, const fundamental_request *request, sizing *size);

/* Sets kind, seconds and bytes from the rest. */
void sizing_estimate(const fundamental_request *request, sizing *size);

bool sizing_fits(const sizing *size, double memory);
bool sizing_is_affordable(const sizing *size);

/* Shrinks an automatic grid until it is affordable. */
void sizing_make_affordable(const fundamental_request *request, sizing *size);

#endif
