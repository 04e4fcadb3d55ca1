/* The public calls on a plan. */
#include <stdlib.h>

#include "base/options.h"
#include "dbar_mpi.h"
#include "methods/fields.h"
#include "sweep/exceptional.h"
#include "sweep/sweep.h"

struct dbar_plan {
    run work;
    k_solver solver;
    dbar_options options;
};

static bool tell_caller(void *data, const progress *state)
{
    const dbar_options *options = data;
    return options->progress(options->progress_data, state->fraction) != 0;
}

static dbar_code check_arguments(const team *ranks, const dbar_potential *potential,
                                 const dbar_options *given, dbar_plan *made)
{
    if (!made)
        return FAIL_MEMORY();
    made->options = (dbar_options)DBAR_OPTIONS_INIT;
    REQUIRE(potential || ranks->rank > 0);
    return options_overlay(given, &made->options, sizeof made->options);
}

static dbar_code create(team ranks, const dbar_potential *potential, const dbar_options *given,
                        dbar_plan **plan)
{
    dbar_plan *made = calloc(1, sizeof *made);
    dbar_code code = team_agree(&ranks, check_arguments(&ranks, potential, given, made));
    if (code) {
        team_free(&ranks);
    } else {
        const dbar_options *options = &made->options;
        settings choices = {options->tol,
                            (dbar_method)options->method,
                            options->interpolate != 0,
                            options->nr,
                            options->nphi,
                            (int)MAX(-1, MIN(options->ranks_per_k, INT32_MAX))};
        code = run_start(&made->work, ranks, &choices);
        made->work.observe = options->progress ? tell_caller : NULL;
        made->work.observer_data = &made->options;
    }
    if (!code)
        code = solver_create(&made->work, potential, made->options.tol, &made->solver);
    if (code)
        dbar_plan_destroy(made);
    *plan = code ? NULL : made;
    return code;
}

dbar_code dbar_plan_create(const dbar_potential *potential, const dbar_options *options, dbar_plan **plan)
{
    REQUIRE(plan);
    return create(TEAM_ALONE, potential, options, plan);
}

dbar_code dbar_plan_create_mpi(MPI_Comm comm, const dbar_potential *potential, const dbar_options *options,
                               dbar_plan **plan)
{
    REQUIRE(plan);
    *plan = NULL;
    int started, ended;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended || comm == MPI_COMM_NULL)
        return FAIL(DBAR_ERROR_INPUT, "a plan over ranks needs MPI_Init first, and a communicator");
    return create(team_from_comm(comm), potential, options, plan);
}

void dbar_plan_destroy(dbar_plan *plan)
{
    if (!plan)
        return;
    solver_destroy(&plan->solver);
    run_end(&plan->work);
    free(plan);
}

static dbar_code transform(dbar_plan *plan, bool inverse, size_t count, const double complex *points,
                           dbar_value *values)
{
    REQUIRE(plan && (count == 0 || (points && values)));
    if (inverse != plan->solver.potential->facts.table.present)
        return FAIL(DBAR_ERROR_INPUT,
                    "dbar_invert takes a potential made from a table, and dbar_reflection any other");
    point_set list;
    TRY(team_agree(&plan->work.ranks, points_list(points, count, &list)));
    if (count == 0)
        return DBAR_OK;
    store *saved;
    plan->work.stopping = false;
    dbar_code code = store_open(&plan->work, NULL, &(identity){""}, &saved);
    code = code ? code : sweep_gather(&plan->solver, saved, 0, &list, values);
    store_close(saved);
    return code;
}

dbar_code dbar_reflection(dbar_plan *plan, size_t count, const dbar_complex *k, dbar_value *values)
{
    return transform(plan, false, count, k, values);
}

dbar_code dbar_invert(dbar_plan *plan, size_t count, const dbar_complex *z, dbar_value *values)
{
    return transform(plan, true, count, z, values);
}

dbar_code dbar_solve(dbar_plan *plan, const dbar_complex *k, dbar_solution **solution)
{
    REQUIRE(plan && k && solution);
    plan->work.stopping = false;
    return fields_solve(&plan->solver, *k, solution);
}

dbar_code dbar_exceptional_points(dbar_plan *plan, double kmax, size_t capacity, dbar_value *points,
                                  size_t *count)
{
    REQUIRE(plan && count && (points || capacity == 0));
    dbar_value *found;
    plan->work.stopping = false;
    TRY(exceptional_search(&plan->solver, kmax, &found, count));
    for (size_t i = 0; i < MIN(capacity, *count); i++)
        points[i] = found[i];
    free(found);
    return DBAR_OK;
}
