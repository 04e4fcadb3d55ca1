#include "sweep/farm.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/system.h"

enum { TASK_RANGES = 48, TAG_REQUEST = 1, TAG_TASK, TASK_FINISHED = -1, TASK_ASK_WHEN_IDLE = 0 };

static const double serve_interval = 5e-4, observe_interval = 0.02, tick_interval = 1;

typedef struct task {
    int64_t count; /* of ranges, or one of the two answers above */
    item_range ranges[TASK_RANGES];
} task;

typedef struct request {
    double cost, solves; /* done since the last request */
    bool idle, quitting;
} request;

struct farm {
    run *work;
    const team *workers;
    const farm_job *job;
    dbar_code code;
    char message[ERROR_MESSAGE_SIZE]; /* that goes with the code */
    request done;                     /* on rank 0, by all workers */
    double started, served, observed, ticked;
    /* Rank 0 only. */
    task *outbox; /* by worker */
    MPI_Request *sending;
    size_t next;
    double total, remaining;
    int working; /* other workers that have not been told to finish */
    bool closed;
};

static int dearest_first(const void *first, const void *second)
{
    const item_range *a = first, *b = second;
    return a->each != b->each ? (a->each < b->each) - (a->each > b->each)
                              : (a->first > b->first) - (a->first < b->first);
}

/* On any number of workers that makes at most 200 requests a second, and 20000 as the work runs out. Every
 * task also adds to the store's index, which each rank holds. */
double farm_task_seconds(double remaining, double workers)
{
    double shortest = fmax(1e-3, 5e-5 * workers), longest = fmax(0.2, 5e-3 * workers);
    return fmax(shortest, fmin(remaining / (4 * workers), longest));
}

static void take_task(farm *self, task *out)
{
    double wanted = farm_task_seconds(self->remaining, self->workers->size);
    for (out->count = 0;
         !self->closed && out->count < TASK_RANGES && self->next < self->job->range_count && wanted > 0;) {
        item_range *source = &self->job->ranges[self->next], *part = &out->ranges[out->count];
        *part = *source;
        part->count = (uint64_t)fmin((double)source->count, floor(wanted / source->each + 0.5));
        if (part->count == 0 && out->count > 0)
            break;
        part->count = MAX(part->count, 1);
        source->first += part->count;
        source->count -= part->count;
        self->next += source->count == 0;
        self->remaining -= (double)part->count * part->each;
        wanted -= (double)part->count * part->each;
        out->count++;
    }
    if (out->count == 0)
        out->count = TASK_FINISHED;
}

/* A blocking send would wait until the worker next calls MPI, which is after its current task. */
static void send_task(farm *self, int worker, bool idle)
{
    task *out = &self->outbox[worker];
    MPI_Wait(&self->sending[worker],
             MPI_STATUS_IGNORE); /* it has been received, or the worker would not ask */
    out->count = TASK_ASK_WHEN_IDLE;
    /* The last dear items must not queue behind a busy worker while others go idle. */
    bool scarce =
        self->next < self->job->range_count && !self->closed &&
        self->job->ranges[self->next].each > fmax(5e-3, self->remaining / (2 * self->workers->size));
    if (idle || !scarce)
        take_task(self, out);
    self->working -= out->count == TASK_FINISHED;
    MPI_Isend(out, (int)(offsetof(task, ranges) + MAX(0, out->count) * sizeof(item_range)), MPI_BYTE, worker,
              TAG_TASK, self->workers->comm, &self->sending[worker]);
}

/* Answers one request, if one has come. */
static bool serve(farm *self)
{
    int arrived = 0;
    MPI_Status status;
    /* A first probe may only set the message moving. */
    for (int tries = 0; !arrived && tries < 2; tries++)
        MPI_Iprobe(MPI_ANY_SOURCE, TAG_REQUEST, self->workers->comm, &arrived, MPI_STATUS_IGNORE);
    if (!arrived)
        return false;
    request asked;
    MPI_Recv(&asked, sizeof asked, MPI_BYTE, MPI_ANY_SOURCE, TAG_REQUEST, self->workers->comm, &status);
    self->done.cost += asked.cost;
    self->done.solves += asked.solves;
    self->closed = self->closed || asked.quitting || self->work->stopping;
    send_task(self, status.MPI_SOURCE, asked.idle);
    return true;
}

/* Keeps the first cause: a failure inside a solve makes that solve stop, with a message of its own. */
static void note_outcome(farm *self, dbar_code code)
{
    if (!code || self->code)
        return;
    self->code = code;
    self->work->stopping = true;
    snprintf(self->message, sizeof self->message, "%s", dbar_last_error());
}

void farm_poll(void *data)
{
    farm *self = data;
    run *work = self->work;
    double now = system_seconds();
    if (self->working > 0 && now - self->served > serve_interval) {
        self->served = now;
        while (self->working > 0 && serve(self))
            continue;
    }
    if (now - self->observed > observe_interval) {
        self->observed = now;
        dbar_stage state = {self->job->stage, self->total > 0 ? fmin(1, self->done.cost / self->total) : 0,
                            self->done.solves, now - self->started};
        run_report(work, &state);
    }
    if (!self->code && now - self->ticked > tick_interval) {
        self->ticked = now;
        note_outcome(self, self->job->tick(self->job->data));
    }
}

static void do_task(farm *self, const task *given)
{
    run_switch(self->work, ACTIVITY_SOLVING);
    for (const item_range *part = given->ranges; part < given->ranges + given->count; part++)
        for (uint64_t i = 0; i < part->count && !self->work->stopping; i++) {
            bool solved = false;
            note_outcome(self, self->job->work(self->job->data, self, part->first + i, &solved));
            self->done.cost += part->each;
            self->done.solves += solved;
            if (solved || i % 1024 == 0)
                farm_poll(self);
        }
    run_switch(self->work, ACTIVITY_WAITING);
}

static void finish_sending(farm *self)
{
    if (self->workers->size > 1)
        MPI_Waitall(self->workers->size - 1, self->sending + 1, MPI_STATUSES_IGNORE);
}

static void lead(farm *self)
{
    const farm_job *job = self->job;
    if (job->range_count > 0)
        qsort(job->ranges, job->range_count, sizeof *job->ranges, dearest_first);
    for (size_t i = 0; i < job->range_count; i++)
        self->total += (double)job->ranges[i].count * job->ranges[i].each;
    self->remaining = self->total;
    self->working = self->workers->size - 1;
    for (int worker = 1; worker < self->workers->size; worker++) {
        self->sending[worker] = MPI_REQUEST_NULL;
        send_task(self, worker, true);
    }
    finish_sending(self); /* the workers are listening, and a first message may have to open a connection */
    for (task own; take_task(self, &own), own.count > 0;) {
        do_task(self, &own);
        self->closed = self->closed || self->work->stopping;
    }
    /* It polls, since others may be hours from done, and its own last solves are still to be saved. */
    while (self->working > 0)
        if (!serve(self))
            farm_poll(self);
    finish_sending(self);
}

static void follow(farm *self)
{
    MPI_Comm comm = self->workers->comm;
    task tasks[2];
    MPI_Recv(&tasks[0], sizeof *tasks, MPI_BYTE, 0, TAG_TASK, comm, MPI_STATUS_IGNORE);
    for (int current = 0; tasks[current].count != TASK_FINISHED; current = !current) {
        MPI_Request pending[2];
        request asking = {self->done.cost, self->done.solves, tasks[current].count == TASK_ASK_WHEN_IDLE,
                          self->work->stopping};
        MPI_Irecv(&tasks[!current], sizeof *tasks, MPI_BYTE, 0, TAG_TASK, comm, &pending[0]);
        MPI_Isend(&asking, sizeof asking, MPI_BYTE, 0, TAG_REQUEST, comm, &pending[1]);
        self->done = (request){0};
        do_task(self, &tasks[current]);
        MPI_Waitall(2, pending, MPI_STATUSES_IGNORE);
    }
}

dbar_code farm_run(run *work, const team *workers, const farm_job *job)
{
    farm self = {work, workers, job, .started = system_seconds()};
    self.ticked = self.started;
    size_t slots = workers->rank == 0 ? workers->size : 1;
    self.outbox = malloc(slots * sizeof(task));
    self.sending = malloc(slots * sizeof(MPI_Request));
    run_switch(work, ACTIVITY_WAITING);
    dbar_code code = team_agree(workers, self.outbox && self.sending ? DBAR_OK : FAIL_MEMORY());
    if (!code)
        (workers->rank == 0 ? lead : follow)(&self);
    free(self.outbox);
    free(self.sending);
    TRY(code);
    if (self.code)
        return FAIL(self.code, "%s", self.message);
    return work->stopping ? FAIL(DBAR_STOPPED, "stopped on request") : DBAR_OK;
}
