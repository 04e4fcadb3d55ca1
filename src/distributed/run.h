/* What all the sweeps of one run share: the ranks, the user's choices, the clock and the wish to stop. */
#ifndef DBAR_DISTRIBUTED_RUN_H
#define DBAR_DISTRIBUTED_RUN_H

#include "distributed/fundamental.h"

enum { METHOD_COUNT = DBAR_METHOD_INTERPOLATED + 1, STATUS_COUNT = DBAR_STATUS_TRUNCATED + 1 };

typedef struct settings {
    double tol;
    dbar_method method;
    bool interpolate;
    int nr, nphi;
    int ranks_per_k;        /* 0 chooses */
    double memory;          /* bytes a rank; 0 finds out */
    factor_kind factoring;  /* of the fundamental solution */
    char *const *arguments; /* for PETSc, or NULL */
} settings;

typedef enum activity {
    ACTIVITY_SETUP,
    ACTIVITY_SOLVING,
    ACTIVITY_WAITING,
    ACTIVITY_WRITING,
    ACTIVITY_COUNT
} activity;

/* How far the current stage is. Only rank 0 knows about the others. */
typedef struct progress {
    const char *stage;
    double fraction; /* of the predicted work */
    double solves, seconds;
} progress;

typedef struct run {
    team ranks;
    settings choices;
    /* Called some tens of times a second while solving; a true answer stops the run. May be NULL. */
    bool (*observe)(void *data, const progress *state);
    void *observer_data;
    bool stopping;
    activity doing;
    double started, since, seconds[ACTIVITY_COUNT]; /* this rank's */
    double saving_seconds;                          /* the part of writing that went into saved work */
    double solves[METHOD_COUNT];                    /* this rank's */
} run;

/* Checks the choices. Collective; the run owns the team, also on failure. */
dbar_code run_start(run *work, team ranks, const settings *choices);
void run_end(run *work);

/* Tells the observer, and notes its wish to stop. */
void run_report(run *work, const progress *state);

/* The same with no progress to tell, as a solver's poll. */
void run_poll(void *work);

/* Books the time since the last switch, and returns what was being done. */
activity run_switch(run *work, activity next);

#endif
