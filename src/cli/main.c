/* The dbar program: starts MPI where it is needed, runs a command, and turns its outcome into an exit status.
 */
#include <dlfcn.h>
#include <errno.h>
#include <hdf5.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"
#include "cli/commands.h"
#include "cli/inspect.h"
#include "cli/monitor.h"
#include "cli/report.h"
#include "dbar_mpi.h"

enum { EXIT_DONE, EXIT_FAILED, EXIT_BAD_INPUT, EXIT_MISSED, EXIT_STOPPED };

/* Thousands of ranks may take minutes to load the libraries and to meet. */
enum { START_SECONDS = 600, NOTE_SECONDS = 20 };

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

static volatile sig_atomic_t seconds_after_note;

static void on_long_wait(int number)
{
    static const char note[] = "dbar: waiting for the other tasks of this launch; if they do not call dbar, "
                               "set DBAR_ALONE=1\n";
    static const char error[] =
        "dbar: error: the other tasks of this launch have not started MPI; call dbar in all of them, set "
        "DBAR_ALONE=1 to run this one by itself, or raise DBAR_START_SECONDS to wait longer\n";
    (void)number;
    if (seconds_after_note == 0)
        _exit(write(STDERR_FILENO, error, sizeof error - 1) < 0 ? EXIT_FAILED : EXIT_BAD_INPUT);
    int cause = errno;
    alarm(seconds_after_note);
    seconds_after_note = 0;
    if (write(STDERR_FILENO, note, sizeof note - 1) < 0)
        errno = cause;
}

/* MPI would wait for ever for a task whose script never calls dbar. The first task says so early. */
static dbar_code start_mpi(void)
{
    const char *given = getenv("DBAR_START_SECONDS"), *rank = getenv("PMIX_RANK");
    long asked = given ? strtol(given, NULL, 10) : 0;
    int seconds = asked > 0 ? (int)MIN(asked, 1L << 30) : START_SECONDS;
    seconds_after_note = rank && strcmp(rank, "0") == 0 ? seconds - MIN(NOTE_SECONDS, (seconds + 1) / 2) : 0;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_long_wait, .sa_flags = SA_RESTART}, NULL);
    alarm(seconds - seconds_after_note);
    dbar_code code = dbar_mpi_start();
    alarm(0);
    signal(SIGALRM, SIG_DFL);
    if (code == DBAR_ERROR_INPUT && getenv("SLURM_STEP_ID") && !getenv("PMIX_RANK"))
        error_set("%s; the usual way is srun --mpi=pmix dbar ...", dbar_last_error());
    return code;
}

/* Collective. A script that gives each task its own file would get one run, of a mixture of the commands. */
static dbar_code check_same_command(char *const *words)
{
    uint64_t digest = 0;
    while (*++words)
        digest = hash_bytes(digest, *words, strlen(*words) + 1);
    uint64_t bits[] = {digest, ~digest};
    MPI_Allreduce(MPI_IN_PLACE, bits, 2, MPI_UINT64_T, MPI_BOR, MPI_COMM_WORLD);
    if ((bits[0] & bits[1]) == 0)
        return DBAR_OK;
    return FAIL(
        DBAR_ERROR_INPUT,
        "the tasks of this launch make one run, but their command lines differ; give them all the same, "
        "or set DBAR_ALONE=1 if each task has work and an output of its own");
}

static int run_together(const arguments *given, char *const *words)
{
    dbar_report report = DBAR_REPORT_INIT;
    int rank;
    monitor_catch_signals();
    dbar_code code = start_mpi();
    if (code)
        return exit_status(code, true, &report);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    code = check_same_command(words);
    int status = exit_status(code ? code : command_compute(given, &report), rank == 0, &report);
    MPI_Bcast(&status, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (status == EXIT_FAILED) /* HDF5 would try that file again as MPI ends */
        _exit(status);
    MPI_Finalize();
    return status;
}

/* When mpirun has started dbar itself, a command that needs no MPI is left to the first process. A script's
 * calls may differ from task to task, and under srun nothing tells the two apart, so those all run. */
static bool is_repeat(const char *program)
{
    const char *launched = getenv("OMPI_COMMAND"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    const char *parts = getenv("OMPI_NUM_APP_CTX"); /* of mpirun A : B */
    return launched && strcmp(basename(launched), basename(program)) == 0 && rank && strcmp(rank, "0") != 0 &&
           (!parts || strcmp(parts, "1") == 0);
}

int main(int count, char **words)
{
    arguments given;
    dbar_code code = arguments_parse(count, words, &given);
    int status = EXIT_DONE;
    use_one_thread();
    H5dont_atexit(); /* after a failed write, HDF5 would crash on the file that it could not close */
    if (!code && given.action <= COMMAND_MERGE && !given.value[OPTION_HELP] && !given.value[OPTION_VERSION])
        status = run_together(&given, words);
    else if (!is_repeat(count > 0 ? words[0] : ""))
        status = exit_status(code ? code : run_alone(&given), true, &(dbar_report){0});
    arguments_free(&given);
    return status;
}
