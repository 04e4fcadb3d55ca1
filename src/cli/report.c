#include "cli/report.h"

#include "base/system.h"
#include "cli/units.h"
#include "text/quote.h"

static const char *explain(const job *self, int status)
{
    const settings *choices = &self->work.choices;
    bool inverse = self->record.layout.kind == TABLE_POTENTIAL;
    bool limited = choices->method == DBAR_METHOD_FUNDAMENTAL || choices->method == DBAR_METHOD_ASYMPTOTIC;
    if (limited && (status == DBAR_STATUS_UNRESOLVED || status == DBAR_STATUS_ROUNDING))
        return "this method cannot reach the tolerance there; use --method auto";
    switch (status) {
    case DBAR_STATUS_UNRESOLVED:
        return choices->nr || choices->nphi
                   ? "the grid is too coarse; raise --nr and --nphi, or leave them out"
                   : "no affordable grid resolves the solution; loosen --tol";
    case DBAR_STATUS_NOT_CONVERGED:
        return "the iteration did not converge; q is too strong there, or memory too short";
    case DBAR_STATUS_ROUNDING:
        return "rounding errors in double precision exceed the tolerance; loosen --tol";
    case DBAR_STATUS_POTENTIAL:
        return inverse ? "the table of R is too coarse or too inexact"
                       : "q is not smooth, or its samples are too coarse; declare its --breaks, sample it "
                         "more finely, or loosen --tol";
    case DBAR_STATUS_EXCEPTIONAL:
        return "these lie on exceptional points, where there is no unique solution";
    default:
        return "R is not negligible beyond the cut in k";
    }
}

void report_summary(job *self)
{
    const output_file *record = &self->record;
    const tally *counts = &record->counts;
    double values = (double)record->layout.points.count * (double)MAX(1, record->layout.frames);
    self->missed = !record->complete && counts->by_status[DBAR_STATUS_OK] < values;
    if (self->work.ranks.rank > 0)
        return;
    monitor_clear(&self->watcher);
    quoted name = quote_name(record->held.path);
    if (!self->given->value[OPTION_QUIET] && record->complete) {
        fprintf(stderr, "dbar: %s is already complete\n", name.text);
    } else if (!self->given->value[OPTION_QUIET]) {
        fprintf(stderr, "dbar: wrote %s: %.0f value%s in %s on %d rank%s\n  values: ", name.text, values,
                values == 1 ? "" : "s", duration(system_seconds() - self->work.started).text,
                self->work.ranks.size, self->work.ranks.size == 1 ? "" : "s");
        print_counts(stderr, counts->by_method, METHOD_COUNT, dbar_method_name);
        fputs("  solves: ", stderr);
        print_counts(stderr, counts->solves, METHOD_COUNT, dbar_method_name);
        if (record->resumed > 0)
            fprintf(stderr, "  resumed: %.0f saved solves\n", (double)record->resumed);
        fprintf(stderr, "  largest error estimate: %.1e\n", counts->worst_error);
    }
    for (int status = 1; status < STATUS_COUNT; status++)
        if (counts->by_status[status] > 0)
            fprintf(stderr, "dbar: warning: %.0f of %.0f values missed the tolerance (status %d, %s): %s\n",
                    counts->by_status[status], values, status, dbar_status_name(status),
                    explain(self, status));
}

/* Ends a line with the options for a table out to kmax, `finer` times as fine as the present one. */
static void suggest_table(const job *self, const table_origin *table, double kmax, double finer)
{
    double steps = ceil(finer * kmax / table->spacing);
    if (self->given->action == COMMAND_EVOLVE && finer > 1)
        fputs("; loosen --tol, or sweep a finer table and invert that\n", stderr);
    else if (self->given->action == COMMAND_EVOLVE)
        fprintf(stderr, "; --kcut %.3g should cure it\n", kmax);
    else if (table->angles > 0)
        fprintf(stderr, "; a sweep with --kmax %.3g --polar %.0fx%.0f should cure it\n", kmax, steps + 1,
                2 * ceil(0.5 * finer * table->angles));
    else
        fprintf(stderr, "; a sweep with --kmax %.3g --grid %.0f should cure it\n", kmax, 2 * steps + 1);
}

static void blame_cut(const job *self, const potential_facts *facts, double allowed)
{
    const table_origin *table = &facts->table;
    fprintf(stderr, "dbar: the truncation at |k| = %.4g is to blame for an error of about %.1e",
            facts->radius, table->cut_error);
    if (table->cut_decay < 2)
        fprintf(stderr,
                ". R decays slowly, as it does if q jumps: no cut cures that at the jump, but %s %.4g halves "
                "the L2 error\n",
                self->given->action == COMMAND_EVOLVE ? "--kcut" : "--kmax", 4 * facts->radius);
    else
        suggest_table(self, table,
                      facts->radius *
                          fmax(1.1, pow(4 * table->cut_error / allowed, 1 / fmin(table->cut_decay, 30))),
                      1);
}

void report_inverse(const job *self, const potential_facts *facts)
{
    const table_origin *table = &facts->table;
    if (self->work.ranks.rank > 0 || self->record.complete)
        return;
    if (isfinite(table->l2_error) && (self->missed || !self->given->value[OPTION_QUIET]))
        fprintf(stderr, "dbar: by Plancherel, the cut at |k| = %.4g leaves an L2 error of %.3g in q\n",
                facts->radius, table->l2_error);
    if (!self->missed)
        return;
    double allowed = self->work.choices.tol * potential_scale(facts),
           phase_error = facts->error * facts->radius;
    double notable = fmax(0.1 * allowed, 1e-3 * fmax(table->cut_error, phase_error));
    if (table->cut_error > notable)
        blame_cut(self, facts, allowed);
    if (table->coarse_error > notable) {
        fprintf(stderr, "dbar: the coarseness of the table is to blame for an error of about %.1e",
                table->coarse_error);
        suggest_table(self, table, facts->radius, fmax(1.25, pow(10 * table->coarse_error / allowed, 0.1)));
    }
    if (table->value_error > notable)
        fprintf(stderr,
                "dbar: the table's own errors add up to %.1e over the disk in k; sweep with a tighter --tol, "
                "or loosen this one\n",
                table->value_error);
    if (phase_error > notable + 20 * table->coarse_error)
        fprintf(stderr,
                "dbar: the time's phase turns too fast at the cut, for an error of about %.1e; lower --kcut "
                "or --time\n",
                phase_error);
}

void report_forecast(const job *self, const forecast *expected)
{
    const table_layout *layout = &self->record.layout;
    int ranks = self->work.ranks.size;
    if (self->work.ranks.rank > 0)
        return;
    double core_seconds = expected->core_seconds + self->work.seconds[ACTIVITY_SETUP] * ranks;
    printf("values:           %.0f\n", (double)layout->points.count * (double)MAX(1, layout->frames));
    printf("solves:           %.0f\n", expected->solves);
    printf("largest grid:     %.0f x %.0f (%.0f points)\n", expected->nr, expected->nphi,
           expected->grid_points);
    printf("ranks per k:      %d\n", expected->ranks_per_k);
    printf("memory per rank:  %s\n", byte_size(expected->memory).text);
    printf("output size:      %s\n", byte_size(table_bytes(layout)).text);
    printf("saved work:       %s\n", byte_size(expected->solves * sizeof(journal_entry)).text);
    printf("core-hours:       %.3g\n", core_seconds / 3600);
    printf("wall time:        %s on %d rank%s\n", duration(core_seconds / ranks).text, ranks,
           ranks == 1 ? "" : "s");
}
