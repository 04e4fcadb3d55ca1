/* The commands that go from R back to q. */
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "cli/units.h"
#include "cli/values.h"
#include "inverse/scattering_data.h"

static dbar_code read_inverse_options(const arguments *given, dbar_inverse_options *options)
{
    dbar_potential_options disk = DBAR_POTENTIAL_OPTIONS_INIT;
    double breaks[SOURCE_MAX_BREAKS];
    disk.sigma = 0;
    TRY(read_disk_options(given, &disk, breaks));
    *options = (dbar_inverse_options){sizeof *options, .extent = disk.extent, .axes = disk.axes,
                                      .sigma = disk.sigma, .insist = given->value[OPTION_INSIST] != NULL};
    return value_positive(given, OPTION_KCUT, &options->kcut);
}

static void describe_cut(attributes *list, const potential_facts *facts)
{
    attributes_set_number(list, "kcut", ATTRIBUTE_REAL, facts->radius);
    attributes_set_number(list, "truncation_error", ATTRIBUTE_REAL, facts->table.cut_error);
    attributes_set_number(list, "coarseness_error", ATTRIBUTE_REAL, facts->table.coarse_error);
    attributes_set_number(list, "l2_error", ATTRIBUTE_REAL, facts->table.l2_error);
}

dbar_code command_invert(job *self)
{
    dbar_inverse_options options;
    const team *ranks = &self->work.ranks;
    TRY(read_inverse_options(self->given, &options));
    TRY(value_real(self->given, OPTION_TIME, &options.time));
    TRY(job_read_points(self));
    TRY(team_agree(ranks, ranks->rank == 0
                              ? dbar_potential_from_table(self->given->files[0], &options, &self->potential)
                              : DBAR_OK));
    TRY(solver_create(&self->work, self->potential, self->work.choices.tol, &self->solver));
    job_describe(self, TABLE_POTENTIAL, shortest(options.time).text);
    attributes_set_number(&self->record.facts, "time", ATTRIBUTE_REAL, options.time);
    describe_cut(&self->record.facts, &self->solver.potential->facts);
    TRY(run_one_sweep(self));
    if (!self->given->value[OPTION_DRY_RUN])
        report_inverse(self, &self->solver.potential->facts);
    return DBAR_OK;
}

typedef struct evolution {
    job *owner;
    dbar_inverse_options options;
    reflection table;      /* on rank 0 */
    potential_facts worst; /* of the frame whose potential is least exact */
    forecast expected;
} evolution;

static void add_forecast(forecast *total, const forecast *part)
{
    forecast sum = part->grid_points > total->grid_points ? *part : *total;
    sum.solves = total->solves + part->solves;
    sum.core_seconds = total->core_seconds + part->core_seconds;
    *total = sum;
}

static dbar_code run_frame(evolution *self, size_t frame)
{
    job *owner = self->owner;
    const team *ranks = &owner->work.ranks;
    dbar_potential *potential = NULL;
    k_solver solver = {0};
    forecast part;
    self->options.time = owner->record.layout.times[frame];
    dbar_code code = team_agree(
        ranks, ranks->rank == 0 ? reflection_potential(&self->table, &self->options, &potential) : DBAR_OK);
    if (!code)
        code = solver_create(&owner->work, potential, owner->work.choices.tol, &solver);
    dbar_potential_destroy(potential);
    if (!code && solver.potential->facts.error >= self->worst.error)
        self->worst = solver.potential->facts;
    if (!code && !owner->given->value[OPTION_DRY_RUN])
        code = output_sweep(&owner->record, &solver, (int)frame, frame);
    else if (!code && (code = dry_run_sweep(&solver, &owner->points, &part)) == DBAR_OK)
        add_forecast(&self->expected, &part);
    solver_destroy(&solver);
    return code;
}

/* The cost of the frames depends on R, so even a dry run scatters. */
static dbar_code scatter_and_invert(evolution *self)
{
    job *owner = self->owner;
    bool dry = owner->given->value[OPTION_DRY_RUN];
    TRY(dry ? store_open(&owner->work, NULL, &owner->record.id, &owner->record.saved)
            : output_begin(&owner->record));
    if (owner->record.complete)
        return finish_output(owner, NULL);
    TRY(scatter_table(&owner->solver, owner->record.saved, owner->work.choices.tol, self->options.kcut,
                      &self->table));
    solver_destroy(&owner->solver);
    if (dry) {
        run_switch(&owner->work, ACTIVITY_SOLVING);
        self->expected.core_seconds = owner->work.seconds[ACTIVITY_SOLVING] * owner->work.ranks.size;
        self->expected.solves = (double)store_count(owner->record.saved);
    }
    for (size_t frame = 0; frame < owner->record.layout.frames; frame++)
        TRY(run_frame(self, frame));
    if (dry) {
        report_forecast(owner, &self->expected);
        return DBAR_OK;
    }
    describe_cut(&owner->record.facts, &self->worst);
    TRY(finish_output(owner, NULL));
    report_inverse(owner, &self->worst);
    return DBAR_OK;
}

dbar_code command_evolve(job *self)
{
    evolution flow = {self};
    double times[MAX_FRAMES];
    size_t frames = 0;
    point_set first_grid;
    if (!self->given->value[OPTION_TIME])
        return FAIL(DBAR_ERROR_INPUT, "no times were given; add --time T1,T2");
    TRY(value_real_list(self->given, OPTION_TIME, MAX_FRAMES, times, &frames));
    TRY(read_inverse_options(self->given, &flow.options));
    TRY(job_read_points(self));
    TRY(job_read_potential(self, scatter_tolerance(self->work.choices.tol), 1));
    TRY(scatter_choose_cut(&self->solver, self->work.choices.tol, &flow.options.kcut));
    TRY(scatter_points(&self->solver, flow.options.kcut, 0, &first_grid));
    char more[400];
    snprintf(more, sizeof more, "%zu times (digest %016llx) and a cut at %.12g", frames,
             (unsigned long long)hash_bytes(0, times, frames * sizeof *times), flow.options.kcut);
    job_describe(self, TABLE_POTENTIAL, more);
    self->record.layout.frames = frames;
    memcpy(self->record.layout.times, times, frames * sizeof *times);
    dbar_code code = scatter_and_invert(&flow);
    reflection_free(&flow.table);
    return code;
}
