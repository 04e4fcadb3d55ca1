#include "cli/arguments.h"

int main(void)
{
    print_help(COMMAND_COUNT);
    return 0;
}
