/* Starting MPI for the methods that need it, with no trace for the rest of the process. */
#include "python/core/core.h"

#include <mpi.h>

#include "base/error.h"
#include "distributed/team.h"

static void end_mpi(void)
{
    int ended;
    MPI_Finalized(&ended);
    if (!ended)
        MPI_Finalize();
}

dbar_code core_start_mpi(void)
{
    int started, provided;
    MPI_Initialized(&started);
    if (started)
        return DBAR_OK;

    /* MPI writes this process's identity into the environment, and a dbar or an mpirun that the script starts
     * later would take it for its own. So the environment is put back. */
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **before = calloc(count + 1, sizeof *before);
    if (!before)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++)
        before[i] = environ[i];
    team_prepare_start();
    int failure = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    clearenv();
    for (size_t i = 0; i < count; i++)
        putenv(before[i]);
    free(before);

    if (failure)
        return FAIL(DBAR_ERROR_INTERNAL, "MPI did not start; use the iterative method, which needs none");
    Py_AtExit(end_mpi);
    return DBAR_OK;
}
