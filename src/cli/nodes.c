/* dbar nodes: the points on which samples give spectral accuracy, as CSV. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/inspect.h"
#include "cli/request.h"
#include "cli/values.h"

enum { MOST_NODES = 4096 };

dbar_code command_nodes(const arguments *given)
{
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    double breaks[MOST_BREAKS];
    int nr = 32, nphi = 64;
    TRY(read_disk_options(given, &options, breaks));
    TRY(value_count(given, OPTION_NR, MOST_NODES, &nr));
    TRY(value_count(given, OPTION_NPHI, MOST_NODES, &nphi));
    size_t count = (options.break_count + 1) * nr * nphi;
    if (count > (size_t)MOST_NODES * MOST_NODES)
        return FAIL(DBAR_ERROR_INPUT, "that makes %zu nodes, and the limit is %d", count,
                    MOST_NODES * MOST_NODES);
    double complex *z = malloc(count * sizeof *z);
    dbar_code code = z ? dbar_polar_nodes(&options, nr, nphi, z) : FAIL_MEMORY();
    if (!code)
        puts("x,y");
    for (size_t i = 0; !code && i < count; i++)
        printf("%.17g,%.17g\n", creal(z[i]), cimag(z[i]));
    free(z);
    return code;
}
