/* The farm: rank 0 holds the work and hands it out on demand, dearest first, and works too.
 *
 * It uses two-sided messages only, so it needs no shared memory. A worker asks for its next task before it
 * starts the current one, and rank 0 answers from inside its own solves, so nobody waits for a long one.
 * Tasks shrink as the work runs out, and grow with the number of workers so that requests stay few. */
#ifndef DBAR_SWEEP_FARM_H
#define DBAR_SWEEP_FARM_H

#include "distributed/run.h"

/* Consecutive items, and the predicted seconds of each. */
typedef struct item_range {
    uint64_t first, count;
    double each;
} item_range;

typedef struct farm farm;

typedef struct farm_job {
    const char *stage;
    item_range *ranges; /* on rank 0; they get sorted */
    size_t range_count;
    /* Does one item, and says whether that took a solve. It should call farm_poll while it is busy. */
    dbar_code (*work)(void *data, farm *self, uint64_t index, bool *solved);
    /* Called about once a second. */
    dbar_code (*tick)(void *data);
    void *data;
} farm_job;

/* Collective among workers. A failure or a stop on one ends the work on all, but only that one returns it. */
dbar_code farm_run(run *work, const team *workers, const farm_job *job);

/* The predicted seconds of the next task, when this many seconds of work remain. */
double farm_task_seconds(double remaining, double workers);

/* Serves requests and looks for a reason to stop; cheap if there is nothing to do. data is the farm. */
void farm_poll(void *data);

#endif
