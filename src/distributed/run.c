#include "distributed/run.h"

#include "base/error.h"
#include "base/system.h"
#include "distributed/peers.h"

enum { LARGEST_NR = 1 << 16, LARGEST_NPHI = 1 << 18 };

static dbar_code check(const team *ranks, const settings *choices)
{
    if (!(choices->tol >= 1e-15 && choices->tol <= 0.1))
        return FAIL(DBAR_ERROR_INPUT, "the tolerance is %g; it must lie between 1e-15 and 0.1", choices->tol);
    if ((int)choices->method < DBAR_METHOD_AUTO || choices->method > DBAR_METHOD_ASYMPTOTIC)
        return FAIL(DBAR_ERROR_INPUT, "%d is no method that can be asked for", (int)choices->method);
    if (!ranks->has_comm &&
        (choices->method == DBAR_METHOD_FUNDAMENTAL || choices->method == DBAR_METHOD_DIRECT))
        return FAIL(DBAR_ERROR_INPUT, "the %s method needs MPI; make the plan with dbar_plan_create_mpi",
                    dbar_method_name((int)choices->method));
    if ((choices->nr != 0 && (choices->nr < 4 || choices->nr > LARGEST_NR)) ||
        (choices->nphi != 0 && (choices->nphi < 4 || choices->nphi > LARGEST_NPHI)))
        return FAIL(DBAR_ERROR_INPUT, "a fixed grid needs nr from 4 to %d and nphi from 4 to %d", LARGEST_NR,
                    LARGEST_NPHI);
    if (choices->ranks_per_k < 0 || choices->ranks_per_k > ranks->size)
        return FAIL(DBAR_ERROR_INPUT,
                    "%d ranks per k were asked for, but the run has %d; start more with mpirun -n",
                    choices->ranks_per_k, ranks->size);
    if (choices->ranks_per_k > MAX_PEERS / 2 && choices->method != DBAR_METHOD_DIRECT)
        return FAIL(DBAR_ERROR_INPUT, "at most %d ranks can share the grid of one k", MAX_PEERS / 2);
    return DBAR_OK;
}

dbar_code run_start(run *work, team ranks, const settings *choices)
{
    *work = (run){ranks, *choices, .started = system_seconds()};
    work->since = work->started;
    TRY(team_agree(&ranks, check(&ranks, choices)));
    /* Decisions that follow from the memory must be the same on all ranks, so the least one counts. */
    int sharers = team_node_size(&ranks);
    double negated = -(choices->memory > 0 ? choices->memory : 0.85 * system_memory(sharers));
    team_max(&ranks, &negated, 1);
    work->choices.memory = -negated;
    return DBAR_OK;
}

void run_end(run *work)
{
    team_free(&work->ranks);
}

void run_report(run *work, const progress *state)
{
    if (work->observe && work->observe(work->observer_data, state))
        work->stopping = true;
}

void run_poll(void *work)
{
    run_report(work, &(progress){.stage = "solving"});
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
