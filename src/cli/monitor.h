/* Watches a run: shows its progress, and stops it on a signal or when its time is up. */
#ifndef DBAR_CLI_MONITOR_H
#define DBAR_CLI_MONITOR_H

#include <stdbool.h>

#include "dbar.h"

typedef struct monitor {
    const dbar_plan *plan;       /* to be set once there is one */
    double deadline, first_look; /* on the clock */
    double shown;
    bool speaks, terminal, bar_visible;
} monitor;

/* From here on SIGUSR1, SIGTERM and SIGINT ask the run to stop. Call it first: a signal may come at any time.
 */
void monitor_catch_signals(void);

/* Makes itself the progress callback of these options. */
void monitor_start(monitor *self, double deadline, bool speaks, dbar_options *options);

/* Takes the bar off the terminal. */
void monitor_clear(monitor *self);

#endif
