#include "output/advice.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static void say(dbar_report *report, const char *format, ...)
{
    size_t used = strlen(report->advice);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(report->advice + used, sizeof report->advice - used, format, arguments);
    va_end(arguments);
}

static const char *explain(const k_solver *solver, bool inverse, int status)
{
    bool limited = solver && solver->asked && solver->asked->is_limited;
    bool fixed_grid = solver && (solver->work->options.nr || solver->work->options.nphi);
    if (limited && (status == DBAR_STATUS_UNRESOLVED || status == DBAR_STATUS_ROUNDING))
        return "this method cannot reach the tolerance there; use `method=auto`";
    switch (status) {
    case DBAR_STATUS_UNRESOLVED:
        return fixed_grid ? "the grid is too coarse; raise `nr` and `nphi`, or leave them out"
                          : "no affordable grid resolves the solution; loosen `tol`";
    case DBAR_STATUS_NOT_CONVERGED:
        return "the iteration did not converge; q is too strong there, or memory too short";
    case DBAR_STATUS_ROUNDING:
        return "rounding errors in double precision exceed the tolerance; loosen `tol`";
    case DBAR_STATUS_POTENTIAL:
        return inverse ? "the table of R is too coarse or too inexact"
                       : "q is not smooth, or its samples are too coarse; declare its `breaks`, sample it "
                         "more finely, or loosen `tol`";
    case DBAR_STATUS_EXCEPTIONAL:
        return "these lie on exceptional points, where there is no unique solution";
    default:
        return "R is not negligible beyond the cut in k";
    }
}

void advise_on_statuses(const k_solver *solver, bool inverse, dbar_report *report)
{
    for (int status = 1; status < STATUS_COUNT; status++)
        if (report->values_by_status[status] > 0)
            say(report, "%.0f of %.0f values missed the tolerance (status %d, %s): %s\n",
                report->values_by_status[status], report->values, status, dbar_status_name(status),
                explain(solver, inverse, status));
}

/* Ends a line with the options for a table out to kmax, `finer` times as fine as the present one. */
static void suggest_table(const table_origin *table, bool evolving, double kmax, double finer,
                          dbar_report *report)
{
    double steps = ceil(finer * kmax / table->spacing);
    if (evolving && finer > 1)
        say(report, "; loosen `tol`, or sweep a finer table and invert that\n");
    else if (evolving)
        say(report, "; `kcut=%.3g` should cure it\n", kmax);
    else if (table->angles > 0)
        say(report, "; a sweep with `kmax=%.3g` `polar=%.0fx%.0f` should cure it\n", kmax, steps + 1,
            2 * ceil(0.5 * finer * table->angles));
    else
        say(report, "; a sweep with `kmax=%.3g` `grid=%.0f` should cure it\n", kmax, 2 * steps + 1);
}

static void blame_cut(const potential_facts *facts, double allowed, bool evolving, dbar_report *report)
{
    const table_origin *table = &facts->table;
    say(report, "the truncation at |k| = %.4g is to blame for an error of about %.1e", facts->radius,
        table->cut_error);
    double wider = fmax(1.1, pow(4 * table->cut_error / allowed, 1 / fmin(table->cut_decay, 30)));
    if (table->cut_decay < 2)
        say(report,
            ". R decays slowly, as it does if q jumps: no cut cures that at the jump, but `%s=%.4g` halves "
            "the L2 "
            "error\n",
            evolving ? "kcut" : "kmax", 4 * facts->radius);
    else
        suggest_table(table, evolving, facts->radius * wider, 1, report);
}

void advise_on_inverse(const potential_facts *facts, double tol, bool evolving, dbar_report *report)
{
    const table_origin *table = &facts->table;
    if (report->values_by_status[DBAR_STATUS_OK] == report->values)
        return;
    double allowed = tol * potential_scale(facts), phase_error = facts->error * facts->radius;
    double notable = fmax(0.1 * allowed, 1e-3 * fmax(table->cut_error, phase_error));
    if (table->cut_error > notable)
        blame_cut(facts, allowed, evolving, report);
    if (table->coarse_error > notable) {
        say(report, "the coarseness of the table is to blame for an error of about %.1e",
            table->coarse_error);
        suggest_table(table, evolving, facts->radius,
                      fmax(1.25, pow(10 * table->coarse_error / allowed, 0.1)), report);
    }
    if (table->value_error > notable)
        say(report,
            "the table's own errors add up to %.1e over the disk in k; sweep with a tighter `tol`, or loosen "
            "this "
            "one\n",
            table->value_error);
    if (phase_error > notable + 20 * table->coarse_error)
        say(report,
            "the time's phase turns too fast at the cut, for an error of about %.1e; lower `kcut` or the "
            "time\n",
            phase_error);
}
