/* A batch of solves, from the solver through the farm into the store. */
#ifndef DBAR_SWEEP_BATCH_H
#define DBAR_SWEEP_BATCH_H

#include "methods/solver.h"
#include "sweep/store.h"

typedef struct batch_item {
    uint64_t key;
    double complex k; /* in the user's units */
    double tol;
} batch_item;

typedef struct batch {
    const char *stage;
    uint64_t count;
    /* Gives an item, or returns false if it needs no solve. The same on all ranks. */
    bool (*item)(void *data, uint64_t index, batch_item *item);
    void *data;
} batch;

/* Collective. Solves the items that the store lacks. Whatever happens, what was solved is saved. */
dbar_code batch_run(k_solver *solver, store *saved, const batch *solves);

#endif
