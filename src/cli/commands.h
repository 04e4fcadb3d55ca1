/* The commands. Those that take a job are collective; the others run on one rank, without MPI. */
#ifndef DBAR_CLI_COMMANDS_H
#define DBAR_CLI_COMMANDS_H

#include "cli/job.h"

dbar_code command_sweep(job *self);
dbar_code command_solve(job *self);
dbar_code command_invert(job *self);
dbar_code command_evolve(job *self);
dbar_code command_exceptional(job *self);
dbar_code command_merge(job *self);

dbar_code command_nodes(const arguments *given);
dbar_code command_info(const arguments *given);
dbar_code command_export(const arguments *given);
dbar_code command_plot(const arguments *given);

/* Forecasts the job's sweep, or runs it into the output. The job has been described. */
dbar_code run_one_sweep(job *self);

/* Gives the output its name, unless it was complete already, and prints the summary. */
dbar_code finish_output(job *self, const dbar_solution *coefficients);

#endif
