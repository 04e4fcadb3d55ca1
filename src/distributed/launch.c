/* Starting MPI for the fronts. MPI_Init ends the process when it fails, so whatever would make it fail is
 * found beforehand, and a process on its own never meets its launcher at all. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "dbar_mpi.h"
#include "distributed/launcher.h"

#define OR_ALONE ", or set DBAR_ALONE=1 if each task has work and an output of its own"

/* A lone process needs no network and no daemon, and starts faster without. Lone processes would also race to
 * make and remove one and the same session folder. */
static void prepare_alone(char *const *environment)
{
    clearenv();
    for (; *environment; environment++)
        if (!launcher_owns(*environment))
            putenv(*environment);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

/* A run on one workstation needs no network either. */
static void prepare_together(void)
{
    const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE"), *all = getenv("OMPI_COMM_WORLD_SIZE");
    if (here && all && strcmp(here, all) == 0 && !getenv("SLURM_JOB_ID"))
        setenv("OMPI_MCA_pml", "ob1", 0);
}

/* MPI writes this process's identity into the environment, and a dbar or an mpirun that the caller starts
 * later would take it for its own. So the environment is put back. */
static dbar_code start(bool alone)
{
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **before = calloc(count + 1, sizeof *before);
    if (!before)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++)
        before[i] = environ[i];
    if (alone)
        prepare_alone(before);
    else
        prepare_together();
    int provided, failure = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    clearenv();
    for (size_t i = 0; i < count; i++)
        putenv(before[i]);
    free(before);
    return failure ? FAIL(DBAR_ERROR_INTERNAL, "MPI did not start") : DBAR_OK;
}

/* Under srun, Open MPI needs PMIx unless it was built with Slurm's older libraries, whose components then
 * show among its variables. Other MPIs do not end the process, but start each task on its own. */
static bool can_do_without_pmix(void)
{
#ifdef OPEN_MPI
    int provided, index;
    /* Left running: some releases cannot start MPI once the tool interface has ended. */
    return MPI_T_init_thread(MPI_THREAD_SERIALIZED, &provided) == MPI_SUCCESS &&
           (MPI_T_cvar_get_index("pmix_s1_priority", &index) == MPI_SUCCESS ||
            MPI_T_cvar_get_index("pmix_s2_priority", &index) == MPI_SUCCESS ||
            MPI_T_cvar_get_index("pmix_cray_major_version", &index) == MPI_SUCCESS);
#else
    return true;
#endif
}

static dbar_code refuse_strangers(const launcher *found)
{
    return FAIL(DBAR_ERROR_INPUT,
                "the %d tasks of this launch cannot find each other through MPI; %s" OR_ALONE, found->tasks,
                found->is_srun ? "start them with mpirun or with srun's PMIx plugin"
                               : "start them with the mpirun of the MPI that dbar was built with");
}

static bool is_running(void)
{
    int started;
    MPI_Initialized(&started);
    return started;
}

dbar_code dbar_mpi_start_alone(void)
{
    return is_running() ? DBAR_OK : start(true);
}

dbar_code dbar_mpi_start(void)
{
    const char *wish = getenv("DBAR_ALONE");
    launcher found = launcher_find();
    if (is_running() || found.tasks == 1 || (wish && *wish && strcmp(wish, "0") != 0))
        return dbar_mpi_start_alone();
    if (found.is_srun && !found.has_pmix && !can_do_without_pmix())
        return refuse_strangers(&found);
    if (found.has_pmix && !launcher_take_turn())
        return FAIL(DBAR_ERROR_INPUT,
                    "the tasks of this launch have already started MPI, which they can do only "
                    "once; give each call its own srun or mpirun" OR_ALONE);
    TRY(start(false));
    int size;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size > 1 || found.tasks == 0)
        return DBAR_OK;
    MPI_Finalize();
    return refuse_strangers(&found);
}
