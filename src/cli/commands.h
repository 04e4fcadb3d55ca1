/* The commands that compute. */
#ifndef DBAR_CLI_COMMANDS_H
#define DBAR_CLI_COMMANDS_H

#include "cli/arguments.h"

/* Collective; only rank 0 speaks. On failure, too, the report says whether the run can be resumed. */
dbar_code command_compute(const arguments *given, dbar_report *report);

#endif
