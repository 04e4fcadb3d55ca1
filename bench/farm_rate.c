/* Measures the farm and the store by themselves, for bench/scaling. Run it on two ranks or more:
 *
 *     farm_rate K RANKS SECONDS
 *
 * K is the |k| of rank 0's long solve. The tasks are counted for a sweep of SECONDS on RANKS ranks.
 * It prints lines of the form "name value". */
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/system.h"
#include "methods/solver.h"
#include "sweep/farm.h"
#include "sweep/store.h"

enum { ROUNDS = 20, INDEXED = 100000 };

static const double serving_seconds = 1, between_polls = 1e-3, short_solve = 2e-3;

typedef struct trial {
    run *work;
    k_solver solver;
    double k;
    farm *polled;
    double last_poll, longest_gap;
    double rate;    /* of requests, on rank 0 */
    double items;   /* on the workers */
    double seconds; /* on rank 0: inside the farm, or inside the long solve */
} trial;

static void spin(double seconds)
{
    for (double end = system_seconds() + seconds; system_seconds() < end;)
        continue;
}

static void report(const run *work, const char *name, double value)
{
    if (work->ranks.rank == 0)
        printf("%s %.6g\n", name, value);
}

static dbar_code save_nothing(void *data)
{
    (void)data;
    return DBAR_OK;
}

/* Runs the farm on endless items that are predicted to take `each` seconds, until rank 0 stops it. */
static dbar_code run_trial(trial *self, dbar_code (*item)(void *, farm *, uint64_t, bool *), double each)
{
    run *work = self->work;
    item_range endless = {0, (uint64_t)1 << 40, each};
    self->items = self->seconds = 0;
    dbar_code code =
        farm_run(work, &work->ranks, &(farm_job){"trial", &endless, 1, item, save_nothing, self});
    work->stopping = false;
    return team_agree(&work->ranks, code == DBAR_STOPPED ? DBAR_OK : code);
}

/* A few workers cannot saturate rank 0, so what is timed is its share in each request. */
static dbar_code empty_item(void *data, farm *tasks, uint64_t index, bool *solved)
{
    (void)index;
    trial *self = data;
    *solved = false;
    if (self->work->ranks.rank > 0) {
        self->items++;
        return DBAR_OK;
    }
    for (double end = system_seconds() + serving_seconds; system_seconds() < end;) {
        spin(between_polls);
        self->seconds -= system_seconds();
        farm_poll(tasks);
        self->seconds += system_seconds();
    }
    return FAIL(DBAR_STOPPED, "measured");
}

static dbar_code measure_requests(trial *self)
{
    TRY(run_trial(self, empty_item, 1e3)); /* so dear that every item is a task */
    team_sum(&self->work->ranks, &self->items, 1);
    self->rate = self->items / self->seconds;
    report(self->work, "requests_per_second", self->rate);
    return DBAR_OK;
}

static void timed_poll(void *data)
{
    trial *self = data;
    double now = system_seconds();
    self->longest_gap = fmax(self->longest_gap, now - self->last_poll);
    self->last_poll = now;
    farm_poll(self->polled);
}

/* A real sweep gives its dearest solve to a worker, so only here can rank 0 be made to have the long one. */
static dbar_code uneven_item(void *data, farm *tasks, uint64_t index, bool *solved)
{
    (void)index;
    trial *self = data;
    *solved = true;
    if (self->work->ranks.rank > 0) {
        if (self->items++ == 0) /* what came before is the farm's start */
            self->work->seconds[ACTIVITY_WAITING] = 0;
        spin(short_solve);
        return DBAR_OK;
    }
    outcome result;
    double start = self->last_poll = system_seconds();
    self->polled = tasks;
    solver_set_poll(&self->solver, timed_poll, self);
    TRY(solver_solve(&self->solver, self->k, self->solver.tol, &result));
    timed_poll(self);
    self->seconds = system_seconds() - start;
    return FAIL(DBAR_STOPPED, "measured");
}

static dbar_code measure_waiting(trial *self)
{
    run *work = self->work;
    dbar_potential *potential = NULL;
    point_set point;
    double complex k = self->k;
    dbar_code code = team_agree(&work->ranks, dbar_potential_from_expression("1 + 0.5*z", NULL, &potential));
    code = code ? code : solver_create(work, potential, work->options.tol, &self->solver);
    code = code ? code : points_list(&k, 1, &point);
    code = code ? code : solver_prepare(&self->solver, &point, &(goal){.tol = work->options.tol});
    code = code ? code : run_trial(self, uneven_item, short_solve);
    solver_destroy(&self->solver);
    dbar_potential_destroy(potential);
    TRY(code);
    double waited = work->ranks.rank > 0 ? work->seconds[ACTIVITY_WAITING] : 0;
    team_max(&work->ranks, &waited, 1);
    report(work, "long_solve_seconds", self->seconds);
    report(work, "longest_gap_seconds", self->longest_gap);
    report(work, "waited_seconds", waited);
    return DBAR_OK;
}

/* Shares `keys` new keys from each rank, scattered so that each takes a place in the index. */
static dbar_code time_share(run *work, store *saved, int keys, double *seconds)
{
    dbar_code code = DBAR_OK;
    for (int i = 0; !code && i < keys; i++)
        code = store_put(saved, hash_word(hash_word(store_rounds(saved), work->ranks.rank), i) >> 1,
                         &(outcome){0});
    TRY(team_agree(&work->ranks, code));
    double start = system_seconds();
    code = store_share(saved);
    *seconds += system_seconds() - start;
    return code;
}

/* The collective end of a round: with nothing to share, with much, and with little to add to much. */
static dbar_code measure_sharing(run *work)
{
    store *saved;
    double empty = 0, adding = 0, passing = 0, indexed = (double)INDEXED * work->ranks.size;
    dbar_code code = store_open(work, NULL, &(identity){""}, &saved);
    for (int round = 0; !code && round < ROUNDS; round++)
        code = time_share(work, saved, 0, &empty);
    code = code ? code : time_share(work, saved, INDEXED, &adding);
    for (int round = 0; !code && round < ROUNDS; round++)
        code = time_share(work, saved, 10, &passing);
    store_close(saved);
    report(work, "share_seconds", empty / ROUNDS);
    report(work, "index_seconds_per_new_task", adding / indexed);
    report(work, "index_seconds_per_old_task", passing / ROUNDS / indexed);
    return code;
}

/* Follows the farm's rule through one round. Ranks wait where tasks end faster than rank 0 can serve. */
static void count_tasks(const trial *self, double workers, double seconds)
{
    double remaining = workers * seconds, longest = farm_task_seconds(remaining, workers);
    double full = 0, shrinking = 0, queueing = workers / self->rate;
    while (remaining > 0) {
        double size = farm_task_seconds(remaining, workers);
        *(size < longest ? &shrinking : &full) += 1;
        queueing += fmax(0, 1 / self->rate - size / workers);
        remaining -= size;
    }
    report(self->work, "full_tasks", full);
    report(self->work, "shrinking_tasks", shrinking);
    report(self->work, "shortest_task_seconds", farm_task_seconds(0, workers));
    report(self->work, "queueing_seconds", queueing);
}

static dbar_code measure(run *work, int count, char **words)
{
    TRY(run_start(work, team_from_comm(MPI_COMM_WORLD),
                  &(dbar_options){sizeof(dbar_options), 1e-12, DBAR_METHOD_ITERATIVE}));
    if (count != 4 || work->ranks.size < 2)
        return FAIL(DBAR_ERROR_INPUT, "usage: mpirun -n 2 farm_rate K RANKS SECONDS");
    trial self = {work, .k = strtod(words[1], NULL)};
    TRY(measure_sharing(work));
    TRY(measure_requests(&self));
    TRY(measure_waiting(&self));
    count_tasks(&self, strtod(words[2], NULL), strtod(words[3], NULL));
    return DBAR_OK;
}

int main(int count, char **words)
{
    MPI_Init(NULL, NULL);
    run work;
    dbar_code code = measure(&work, count, words);
    if (code && work.ranks.rank == 0)
        fprintf(stderr, "farm_rate: %s\n", dbar_last_error());
    run_end(&work);
    MPI_Finalize();
    return code ? EXIT_FAILURE : EXIT_SUCCESS;
}
