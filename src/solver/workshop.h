/* What the iterative solver keeps from one k to the next: partitions, grids and vectors, all bounded.
 * With peers, every call is collective among them. */
#ifndef DBAR_SOLVER_WORKSHOP_H
#define DBAR_SOLVER_WORKSHOP_H

#include "solver/layout.h"

enum { MAX_KRYLOV = 320 };

/* The vectors, each as large as a field. The Krylov basis follows the named ones. */
enum {
    VECTOR_WEIGHT,
    VECTOR_SOLUTION,
    VECTOR_DUAL,
    VECTOR_BASIS,
    VECTOR_COUNT = VECTOR_BASIS + MAX_KRYLOV + 1
};

typedef struct workshop_options {
    int nr, nphi;  /* fixed sizes, or 0 */
    double memory; /* bytes that this process may use */
    const grid_peers *peers;
} workshop_options;

typedef struct workshop {
    const dbar_potential *potential;
    workshop_options options;
    const kernel *loops;
    struct grid_shelf *shelf;
    grid *mesh;       /* the one in use */
    int krylov_limit; /* steps between restarts that fit in memory with it */
    size_t capacity;  /* doubles in each vector */
    double *vector[VECTOR_COUNT];
    struct arnoldi *arnoldi;
    bool many; /* enough solves are coming to repay a trial at each level */
    /* Called often during a solve. Once *abandon is true, the solve ends with DBAR_STOPPED. */
    grid_pulse pulse;
    const bool *abandon;
} workshop;

/* The potential and the peers must outlive the workshop. */
dbar_code workshop_create(const dbar_potential *potential, const workshop_options *options, workshop **made);
void workshop_destroy(workshop *shop);

/* The layout to try first for |k| = size. It depends on nothing that was solved before. */
dbar_code workshop_layout(workshop *shop, double size, double accuracy, bool graded, layout *plan);

/* The largest size that shares its layouts with this one. */
double workshop_level_size(double size);

/* A layout that has proved itself for that level. The workshop may forget it. */
bool workshop_recall(const workshop *shop, double size, double tol, layout *plan);
dbar_code workshop_learn(workshop *shop, double size, double tol, const layout *plan);

/* The least memory in which each peer can solve on this layout, in bytes. */
double workshop_bytes(const workshop *shop, const layout *plan);

/* Makes plan's grid the one in use. The vectors' contents are lost. */
dbar_code workshop_use(workshop *shop, const layout *plan);

/* Makes sure that shop->vector[index] exists. */
dbar_code workshop_need(workshop *shop, int index);

static inline void workshop_swap(workshop *shop, int first, int second)
{
    double *vector = shop->vector[first];
    shop->vector[first] = shop->vector[second];
    shop->vector[second] = vector;
}

#endif
