/* The public calls that write files. */
#include "api/plan.h"
#include "base/options.h"
#include "output/merge.h"
#include "output/results.h"

/* A caller's report that is too short or too long is refused before any work. */
static dbar_code open_output(run *work, const dbar_output *output, const dbar_report *report,
                             output_file *file)
{
    *file = (output_file){work, .held.lock = -1};
    TRY(options_check_size(report, sizeof *report));
    return output_open(work, output, file);
}

dbar_code dbar_write_table(dbar_plan *plan, const dbar_points *points, const dbar_output *output,
                           dbar_report *report)
{
    REQUIRE(plan && points && output);
    output_file file;
    plan_begin_call(plan);
    dbar_code code = open_output(&plan->work, output, report, &file);
    return output_close(&file, code ? code : write_table(&file, &plan->solver, points), report);
}

dbar_code dbar_write_solution(dbar_plan *plan, const dbar_complex *k, const dbar_points *z,
                              const dbar_output *output, dbar_report *report)
{
    REQUIRE(plan && k && z && output);
    output_file file;
    plan_begin_call(plan);
    dbar_code code = open_output(&plan->work, output, report, &file);
    return output_close(&file, code ? code : write_solution(&file, &plan->solver, *k, z), report);
}

dbar_code dbar_write_evolution(dbar_plan *plan, const dbar_evolution *evolution, const dbar_points *z,
                               const dbar_output *output, dbar_report *report)
{
    REQUIRE(plan && evolution && z && output);
    output_file file;
    plan_begin_call(plan);
    dbar_code code = open_output(&plan->work, output, report, &file);
    return output_close(&file, code ? code : write_evolution(&file, &plan->solver, evolution, z), report);
}

static dbar_code merge(team ranks, size_t count, const char *const *shards, const dbar_output *output,
                       dbar_report *report)
{
    run work;
    output_file file;
    dbar_code code = run_start(&work, ranks, NULL);
    if (!code) {
        code = open_output(&work, output, report, &file);
        code = output_close(&file, code ? code : merge_shards(&file, shards, count), report);
    }
    run_end(&work);
    return code;
}

dbar_code dbar_merge(size_t count, const char *const *shards, const dbar_output *output, dbar_report *report)
{
    REQUIRE(count > 0 && shards && output);
    return merge(TEAM_ALONE, count, shards, output, report);
}

dbar_code dbar_merge_mpi(MPI_Comm comm, size_t count, const char *const *shards, const dbar_output *output,
                         dbar_report *report)
{
    REQUIRE(count > 0 && shards && output);
    TRY(check_communicator(comm));
    return merge(team_from_comm(comm), count, shards, output, report);
}
