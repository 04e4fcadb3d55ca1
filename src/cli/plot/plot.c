#include "base/error.h"
#include "cli/commands.h"

dbar_code command_plot(const arguments *given)
{
    (void)given;
    return FAIL(DBAR_ERROR_INPUT, "plots are not built yet");
}
