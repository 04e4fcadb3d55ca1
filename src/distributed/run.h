/* What all the work of one plan shares: the ranks, the user's options, the clock and the wish to stop. */
#ifndef DBAR_DISTRIBUTED_RUN_H
#define DBAR_DISTRIBUTED_RUN_H

#include "distributed/team.h"
#include "result/outcome.h"

typedef enum activity {
    ACTIVITY_SETUP,
    ACTIVITY_SOLVING,
    ACTIVITY_WAITING,
    ACTIVITY_WRITING,
    ACTIVITY_COUNT
} activity;

typedef struct run {
    team ranks;
    dbar_options options; /* with the memory filled in, the same on all ranks */
    dbar_stage stage;
    bool stopping;
    /* This rank's, since the present call began. */
    bool used;
    activity doing;
    double started, since, seconds[ACTIVITY_COUNT];
    double saving_seconds; /* the part of writing that went into saved work */
    double solves[METHOD_COUNT];
} run;

/* Checks the options, which may be NULL or from another release. Collective; the run owns the team, also on
 * failure. */
dbar_code run_start(run *work, team ranks, const dbar_options *options);
void run_end(run *work);

/* Begins a public call. The first one counts the set-up too, and these seconds that came before it. */
void run_begin_call(run *work, double earlier_seconds);

/* Tells the progress callback, and notes its wish to stop. Only rank 0 knows how far the others are. */
void run_report(run *work, const dbar_stage *stage);

/* The same with no progress to tell, as a poll_callback. */
void run_poll(void *work);

/* Books the time since the last switch, and returns what was being done. */
activity run_switch(run *work, activity next);

#endif
