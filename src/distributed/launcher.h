/* What the environment tells of how this process was started. Nothing here starts MPI. */
#ifndef DBAR_DISTRIBUTED_LAUNCHER_H
#define DBAR_DISTRIBUTED_LAUNCHER_H

#include <stdbool.h>

typedef struct launcher {
    int tasks;     /* 1 for a process on its own, and 0 if a launcher does not say */
    bool is_srun;  /* rather than an mpirun, inside Slurm or not */
    bool has_pmix; /* through which Open MPI finds the other tasks */
} launcher;

launcher launcher_find(void);

/* A task can start MPI once in its life, whichever of its processes does so. Takes that turn, or returns
 * false if it is known to be gone. */
bool launcher_take_turn(void);

/* Whether MPI would take an entry of the environment, NAME=value, as a sign of a launcher. */
bool launcher_owns(const char *entry);

#endif
