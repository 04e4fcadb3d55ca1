/* The dbar program: starts MPI where it is needed, runs a command, and turns its outcome into an exit status.
 */
#include <dlfcn.h>
#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"
#include "cli/commands.h"
#include "cli/inspect.h"
#include "cli/monitor.h"
#include "cli/report.h"
#include "dbar_mpi.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_MISSED, EXIT_STOPPED };

/* Ranks are the parallelism, and each would otherwise start a thread for every core. The libraries have read
 * the environment before main, so those that are there are told directly. */
static void use_one_thread(void)
{
    if (getenv("OMP_NUM_THREADS") || getenv("OPENBLAS_NUM_THREADS"))
        return;
    setenv("OMP_NUM_THREADS", "1", 1);
    const char *setters[] = {"openblas_set_num_threads", "omp_set_num_threads", "MKL_Set_Num_Threads"};
    for (size_t i = 0; i < COUNT_OF(setters); i++) {
        void (*set)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, setters[i]);
        if (set)
            set(1);
    }
    void (*end_idle_threads)(void) = (void (*)(void))dlsym(RTLD_DEFAULT, "blas_thread_shutdown_");
    if (end_idle_threads)
        end_idle_threads();
}

static dbar_code run_alone(const arguments *given)
{
    if (given->value[OPTION_HELP])
        print_help(given->action);
    else if (given->value[OPTION_VERSION])
        printf("dbar %s\n", dbar_version());
    else
        return (dbar_code(*[])(const arguments *)){[COMMAND_NODES] = command_nodes,
                                                   command_info,
                                                   command_export,
                                                   command_plot}[given->action](given);
    return DBAR_OK;
}

static int exit_status(dbar_code code, bool speaks, const dbar_report *report)
{
    if (speaks && fflush(stdout) != 0 && !code)
        code = FAIL(DBAR_ERROR_IO, "cannot write to standard output; is its disk full?");
    if (code && report->resumable)
        error_set("%s; finished solves are kept, and the same command with --resume continues",
                  dbar_last_error());
    if (code && speaks)
        print_lines(code == DBAR_STOPPED ? "dbar: " : "dbar: error: ", dbar_last_error());
    return !code                      ? (*report->advice ? EXIT_MISSED : EXIT_DONE)
           : code == DBAR_ERROR_INPUT ? EXIT_BAD_INPUT
           : code == DBAR_STOPPED     ? EXIT_STOPPED
                                      : EXIT_FAILED;
}

static int run_together(const arguments *given)
{
    dbar_report report = DBAR_REPORT_INIT;
    int rank;
    monitor_catch_signals();
    dbar_code code = dbar_mpi_start();
    if (code)
        return exit_status(code, true, &report);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int status = exit_status(command_compute(given, &report), rank == 0, &report);
    MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (status == EXIT_FAILED) /* HDF5 would try that file again as MPI ends */
        _exit(status);
    MPI_Finalize();
    return status;
}

/* Under a launcher, a command that needs no MPI is left to the first process. */
static bool is_first_process(void)
{
    const char *rank = getenv("PMIX_RANK") ? getenv("PMIX_RANK") : getenv("PMI_RANK");
    return !rank || strcmp(rank, "0") == 0;
}

int main(int count, char **words)
{
    arguments given;
    dbar_code code = arguments_parse(count, words, &given);
    int status = EXIT_DONE;
    use_one_thread();
    H5dont_atexit(); /* after a failed write, HDF5 would crash on the file that it could not close */
    if (!code && given.action <= COMMAND_MERGE && !given.value[OPTION_HELP] && !given.value[OPTION_VERSION])
        status = run_together(&given);
    else if (is_first_process())
        status = exit_status(code ? code : run_alone(&given), true, &(dbar_report){0});
    arguments_free(&given);
    return status;
}
