/* The commands that go from q to R and the CGO solutions. */
#include <stdlib.h>

#include "base/error.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "cli/values.h"
#include "methods/fields.h"
#include "output/merge.h"
#include "sweep/exceptional.h"

dbar_code finish_output(job *self, const dbar_solution *coefficients)
{
    if (!self->record.complete)
        TRY(output_finish(&self->record, coefficients));
    report_summary(self);
    return DBAR_OK;
}

static dbar_code dry_run(job *self, const point_set *points)
{
    forecast expected;
    run_switch(&self->work, ACTIVITY_SOLVING);
    TRY(dry_run_sweep(&self->solver, points, &expected));
    report_forecast(self, &expected);
    return DBAR_OK;
}

dbar_code run_one_sweep(job *self)
{
    if (self->given->value[OPTION_DRY_RUN])
        return dry_run(self, &self->points);
    /* A refusal must come before --force discards anything. */
    TRY(solver_prepare(&self->solver, &self->points, &(goal){.tol = self->solver.tol}));
    TRY(output_begin(&self->record));
    if (!self->record.complete)
        TRY(output_sweep(&self->record, &self->solver, 0, 0));
    return finish_output(self, NULL);
}

dbar_code command_sweep(job *self)
{
    TRY(job_read_points(self));
    TRY(job_read_potential(self, self->work.choices.tol, 1));
    job_describe(self, TABLE_REFLECTION, NULL);
    return run_one_sweep(self);
}

dbar_code command_merge(job *self)
{
    TRY(merge_shards(&self->record, self->given->files, self->given->file_count));
    return finish_output(self, NULL);
}

typedef struct field_source {
    const point_set *points;
    const dbar_solution *solution;
} field_source;

static dbar_code field_block(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT])
{
    const field_source *fields = data;
    double complex *z = malloc(count * sizeof *z);
    if (!z)
        return FAIL_MEMORY();
    dbar_value value;
    dbar_solution_value(fields->solution, &value);
    for (size_t i = 0; i < count; i++) {
        z[i] = points_at(fields->points, first + i);
        output_set_cells(cells, i, &value);
    }
    dbar_code code = dbar_solution_phi(fields->solution, count, z, cells[COLUMN_PHI1], cells[COLUMN_PHI2]);
    if (!code && cells[COLUMN_PSI1])
        code = dbar_solution_psi(fields->solution, count, z, cells[COLUMN_PSI1], cells[COLUMN_PSI2]);
    free(z);
    return code;
}

static dbar_code write_solution(job *self, double complex k, const dbar_solution *solution)
{
    dbar_value value;
    const double *history;
    size_t steps = dbar_solution_history(solution, &history);
    dbar_solution_value(solution, &value);
    attributes_set_complex(&self->record.facts, "k", k);
    attributes_set_complex(&self->record.facts, "R", value.value);
    if (steps > 0)
        attributes_set_array(&self->record.facts, "residuals", ATTRIBUTE_REAL, history, steps);
    TRY(output_write(&self->record, 0, field_block, &(field_source){&self->points, solution}));
    return finish_output(self, self->given->value[OPTION_COEFFICIENTS] ? solution : NULL);
}

static dbar_code read_one_k(const arguments *given, double complex *k)
{
    double complex *list = NULL;
    size_t count = 0;
    dbar_code code = value_complex_list(given, OPTION_K, &list, &count);
    if (!code && count == 1)
        *k = list[0];
    free(list);
    return code || count == 1 ? code
                              : FAIL(DBAR_ERROR_INPUT, "dbar solve needs one value of k, such as --k 1+2i");
}

dbar_code command_solve(job *self)
{
    const char *const *value = self->given->value;
    double complex k;
    char more[160];
    point_set one;
    TRY(read_one_k(self->given, &k));
    TRY(points_list(&k, 1, &one));
    TRY(job_read_points(self));
    TRY(job_read_potential(self, self->work.choices.tol, 1));
    snprintf(more, sizeof more, "k = %.17g%+.17gi%s%s", creal(k), cimag(k),
             value[OPTION_PSI] ? " with psi" : "", value[OPTION_COEFFICIENTS] ? " with coefficients" : "");
    job_describe(self, TABLE_SOLUTION, more);
    self->record.layout.has[COLUMN_PSI1] = self->record.layout.has[COLUMN_PSI2] = value[OPTION_PSI];
    if (value[OPTION_DRY_RUN]) {
        if (self->work.choices.method == DBAR_METHOD_AUTO) /* the fields need a grid at any k */
            self->work.choices.method = DBAR_METHOD_ITERATIVE;
        return dry_run(self, &one);
    }
    TRY(output_begin(&self->record));
    if (self->record.complete)
        return finish_output(self, NULL);
    dbar_solution *solution;
    TRY(fields_solve(&self->solver, k, &solution));
    dbar_code code = write_solution(self, k, solution);
    dbar_solution_destroy(solution);
    return code;
}

dbar_code command_exceptional(job *self)
{
    double kmax = 0;
    if (!self->given->value[OPTION_KMAX])
        return FAIL(DBAR_ERROR_INPUT, "the search needs its radius in k; add --kmax K");
    TRY(value_positive(self->given, OPTION_KMAX, &kmax));
    TRY(job_read_potential(self, self->work.choices.tol, -1));
    dbar_value *points;
    size_t count;
    TRY(exceptional_search(&self->solver, kmax, &points, &count));
    monitor_clear(&self->watcher);
    if (self->work.ranks.rank == 0) {
        puts("k_re,k_im,error");
        for (size_t i = 0; i < count; i++)
            printf("%.13g,%.13g,%.1e\n", creal(points[i].value), cimag(points[i].value), points[i].error);
        if (!self->given->value[OPTION_QUIET])
            fprintf(stderr, "dbar: %zu exceptional point%s with |k| <= %g for sigma = %d\n", count,
                    count == 1 ? "" : "s", kmax, self->solver.potential->facts.sigma);
    }
    free(points);
    return DBAR_OK;
}
