/* Watches a run: shows its progress, and stops it on a signal or when its time is up. */
#ifndef DBAR_CLI_MONITOR_H
#define DBAR_CLI_MONITOR_H

#include "distributed/run.h"

typedef struct monitor {
    double deadline, first_look; /* on the clock */
    double shown;
    bool speaks, terminal, bar_visible;
} monitor;

/* From here on SIGUSR1, SIGTERM and SIGINT ask the run to stop. Call it first: a signal may come at any time.
 */
void monitor_catch_signals(void);

void monitor_start(monitor *self, run *work, double max_time, bool quiet);

/* Takes the bar off the terminal. */
void monitor_clear(monitor *self);

#endif
