/* The dbar program: starts MPI where it is needed, runs a command, and turns its outcome into an exit status.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/commands.h"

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

static int exit_status(dbar_code code, bool speaks, const char *advice)
{
    if (speaks && fflush(stdout) != 0 && !code)
        code = FAIL(DBAR_ERROR_IO, "cannot write to standard output; is its disk full?");
    if (code && speaks)
        fprintf(stderr, "dbar: %s%s%s\n", code == DBAR_STOPPED ? "" : "error: ", dbar_last_error(), advice);
    return !code                      ? EXIT_DONE
           : code == DBAR_ERROR_INPUT ? EXIT_BAD_INPUT
           : code == DBAR_STOPPED     ? EXIT_STOPPED
                                      : EXIT_FAILED;
}

static int run_together(const arguments *given)
{
    static dbar_code (*const commands[])(job *) = {command_sweep,  command_solve,       command_invert,
                                                   command_evolve, command_exceptional, command_merge};
    static job self;
    dbar_code code = job_start(&self, given, team_from_comm(MPI_COMM_WORLD));
    if (!code)
        code = commands[given->action](&self);
    bool speaks = self.work.ranks.rank == 0,
         resumable = code && code != DBAR_ERROR_INPUT && self.record.held.lock >= 0;
    job_end(&self);
    int status = exit_status(
        code, speaks,
        resumable ? "; finished solves are kept, and the same command with --resume continues" : "");
    return status == EXIT_DONE && self.missed ? EXIT_MISSED : status;
}

int main(int count, char **words)
{
    arguments given;
    dbar_code code = arguments_parse(count, words, &given);
    bool computes =
        !code && given.action <= COMMAND_MERGE && !given.value[OPTION_HELP] && !given.value[OPTION_VERSION];
    int rank = 0, status;
    use_one_thread();
    H5dont_atexit(); /* after a failed write, HDF5 would crash on the file that it could not close */
    if (computes)
        monitor_catch_signals();
    if (computes || team_was_launched()) {
        team_prepare_start();
        MPI_Init(NULL, NULL);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    }
    if (computes)
        status = run_together(&given);
    else
        status = exit_status(code || rank > 0 ? code : run_alone(&given), rank == 0, "");
    if (computes || team_was_launched()) {
        MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
        if (status == EXIT_FAILED) /* HDF5 would try that file again as MPI ends */
            _exit(status);
        MPI_Finalize();
    }
    arguments_free(&given);
    return status;
}
