/* Starting MPI for the fronts. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "dbar_mpi.h"

/* Whether mpirun or srun started this process. */
static bool was_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

/* A run on one workstation needs no network, and a lone process no daemon; both start faster without. Lone
 * processes would also race to make and remove one and the same session folder. */
static void prepare_environment(void)
{
    const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE"), *all = getenv("OMPI_COMM_WORLD_SIZE");
    if (!was_launched() || (here && all && strcmp(here, all) == 0 && !getenv("SLURM_JOB_ID")))
        setenv("OMPI_MCA_pml", "ob1", 0);
    if (was_launched())
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_btl", "self", 0);
}

dbar_code dbar_mpi_start(void)
{
    int started, provided;
    MPI_Initialized(&started);
    if (started)
        return DBAR_OK;

    /* MPI writes this process's identity into the environment, and a dbar or an mpirun that the caller starts
     * later would take it for its own. So the environment is put back. */
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **before = calloc(count + 1, sizeof *before);
    if (!before)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++)
        before[i] = environ[i];
    prepare_environment();
    int failure = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    clearenv();
    for (size_t i = 0; i < count; i++)
        putenv(before[i]);
    free(before);
    return failure ? FAIL(DBAR_ERROR_INTERNAL, "MPI did not start") : DBAR_OK;
}
