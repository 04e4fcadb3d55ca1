/* What rank 0 says at the end of a run, or in place of one. */
#ifndef DBAR_CLI_REPORT_H
#define DBAR_CLI_REPORT_H

#include <stdio.h>

#include "cli/job.h"
#include "sweep/dry_run.h"

/* The closing summary, and a warning for each kind of missed tolerance. */
void report_summary(job *self);

/* Says what limits an inverse, and what would cure it. */
void report_inverse(const job *self, const potential_facts *facts);

void report_forecast(const job *self, const forecast *expected);

#endif
