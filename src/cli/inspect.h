/* The commands that compute nothing. They run on one rank, without MPI. */
#ifndef DBAR_CLI_INSPECT_H
#define DBAR_CLI_INSPECT_H

#include "cli/arguments.h"

dbar_code command_nodes(const arguments *given);
dbar_code command_info(const arguments *given);
dbar_code command_export(const arguments *given);
dbar_code command_plot(const arguments *given);

#endif
