#include "distributed/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/numeric.h"

static const char *text_of(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

static int number_of(const char *name)
{
    return (int)strtol(text_of(name), NULL, 10);
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* `srun -n 4 --pty bash` gives the terminal to one of its tasks, and the others end at once. Only there does
 * a task have a terminal, and only an interactive shell starts each command in a process group of its own. */
static bool was_typed_into_shell(void)
{
    int terminal = open("/dev/tty", O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0)
        return false;
    close(terminal);
    return getenv("SLURM_PTY_PORT") && getpgid(number_of("SLURM_TASK_PID")) != getpgrp();
}

/* Launchers nest, and the outer one's variables stay: mpirun starts its daemons through srun, and is itself
 * started from a shell that srun has started. PMIx's namespace is always the inner one's. */
launcher launcher_find(void)
{
    bool has_pmix = getenv("PMIX_RANK"), slurms_pmix = starts_with(text_of("PMIX_NAMESPACE"), "slurm.");
    bool in_step = getenv("SLURM_STEP_ID") && getenv("SLURM_STEP_NUM_TASKS");
    if (has_pmix && !slurms_pmix)
        return (launcher){number_of("OMPI_COMM_WORLD_SIZE"), false, true};
    /* MPICH's mpiexec, unless the number is srun's. */
    if (getenv("PMI_RANK") && !(in_step && getenv("PMI_JOBID")))
        return (launcher){number_of("PMI_SIZE")};
    if (in_step && !was_typed_into_shell())
        return (launcher){number_of("SLURM_STEP_NUM_TASKS"), true, has_pmix};
    /* Cray's launchers do not count their tasks in the environment. */
    if (getenv("ALPS_APP_PE") || getenv("PALS_RANKID"))
        return (launcher){0};
    return (launcher){has_pmix && !in_step ? 0 : 1, false, has_pmix};
}

/* Open MPI leaves these to the children of a process that has started it. */
static bool is_child_of_rank(void)
{
    return getenv("ORTE_SCHIZO_DETECTION") ||
           (getenv("OMPI_COMM_WORLD_SIZE") && strcmp(text_of("OMPI_MCA_ess"), "pmi") == 0);
}

/* The turn is a file in the PMIx server's folder, which is on this node and ends with the launch. */
bool launcher_take_turn(void)
{
    const char *folder = getenv("PMIX_SERVER_TMPDIR"), *job = text_of("PMIX_NAMESPACE");
    const char *server = text_of("PMIX_SERVER_URI2"); /* tells launches apart even if a folder outlives one */
    if (is_child_of_rank())
        return false;
    if (!folder)
        return true;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/dbar-%016llx-%d", folder,
             (unsigned long long)hash_bytes(hash_bytes(0, server, strlen(server)), job, strlen(job)),
             number_of("PMIX_RANK"));
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return errno != EEXIST;
    close(file);
    return true;
}

bool launcher_owns(const char *entry)
{
    static const char *const prefixes[] = {"PMIX_",        "PMI_",           "SLURM_",
                                           "OMPI_COMM_",   "OMPI_APP_CTX_",  "OMPI_NUM_APP_CTX=",
                                           "OMPI_MCA_ess", "OMPI_MCA_orte_", "OMPI_MCA_pmix=",
                                           "ORTE_SCHIZO_", "FLUX_JOB_ID=",   "JSM_",
                                           "ALPS_APP_"};
    if (starts_with(entry, "PMIX_MCA_") || starts_with(entry, "PMIX_INSTALL_")) /* the site's settings */
        return false;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (starts_with(entry, prefixes[i]))
            return true;
    return false;
}
