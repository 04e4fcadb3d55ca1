#include "distributed/run.h"

#include "base/options.h"
#include "base/system.h"

enum { LARGEST_NR = 1 << 16, LARGEST_NPHI = 1 << 18 };

/* Of a rank's share of the node; the rest is for MPI and the system. */
static const double usable_memory = 0.85;

static dbar_code read_options(const team *ranks, const dbar_options *given, dbar_options *options)
{
    TRY(options_overlay(given, options, sizeof *options));
    REQUIRE(options->memory >= 0 && options->factor >= DBAR_FACTOR_AUTO &&
            options->factor <= DBAR_FACTOR_DENSE);
    if (!(options->tol >= 1e-15 && options->tol <= 0.1))
        return FAIL(DBAR_ERROR_INPUT, "the tolerance is %g; it must lie between 1e-15 and 0.1", options->tol);
    if ((options->nr != 0 && (options->nr < 4 || options->nr > LARGEST_NR)) ||
        (options->nphi != 0 && (options->nphi < 4 || options->nphi > LARGEST_NPHI)))
        return FAIL(DBAR_ERROR_INPUT, "a fixed grid needs nr from 4 to %d and nphi from 4 to %d", LARGEST_NR,
                    LARGEST_NPHI);
    if (options->ranks_per_k < 0 || options->ranks_per_k > ranks->size)
        return FAIL(DBAR_ERROR_INPUT,
                    "%lld ranks per k were asked for, but the run has %d; start more with mpirun -n",
                    (long long)options->ranks_per_k, ranks->size);
    return DBAR_OK;
}

dbar_code run_start(run *work, team ranks, const dbar_options *options)
{
    *work = (run){ranks, DBAR_OPTIONS_INIT, {"solving"}, .started = system_seconds()};
    work->since = work->started;
    TRY(team_agree(&ranks, read_options(&ranks, options, &work->options)));
    /* Decisions that follow from the memory must be the same on all ranks, so the least one counts. */
    int sharers = team_node_size(&ranks);
    double given = work->options.memory,
           negated = -(given > 0 ? given : usable_memory * system_memory(sharers));
    team_max(&ranks, &negated, 1);
    work->options.memory = -negated;
    return DBAR_OK;
}

void run_end(run *work)
{
    team_free(&work->ranks);
}

void run_begin_call(run *work, double earlier_seconds)
{
    double started = work->used ? system_seconds() : work->started - earlier_seconds;
    *work =
        (run){work->ranks, work->options, {"solving"}, .used = true, .started = started, .since = started};
}

void run_report(run *work, const dbar_stage *stage)
{
    work->stage = *stage;
    if (work->options.progress && work->options.progress(work->options.progress_data, stage->fraction) != 0)
        work->stopping = true;
}

void run_poll(void *work)
{
    run_report(work, &(dbar_stage){"solving"});
}

activity run_switch(run *work, activity next)
{
    double now = system_seconds();
    activity before = work->doing;
    work->seconds[before] += now - work->since;
    work->since = now;
    work->doing = next;
    return before;
}
