#include "methods/cores.h"

#include "base/error.h"
#include "polar/condition.h"

enum { STEPS_AN_OCTAVE = 8 };

void core_release(core_workspace *core)
{
    workspace_destroy(core->space);
    dbar_potential_destroy(core->potential);
    *core = (core_workspace){0};
}

static double error_for_outskirts(const potential_facts *facts, double abs_k, double tol)
{
    return outskirts_share * allowed_error(facts, tol, 0, potential_error_share(facts, abs_k));
}

int core_first_level(const trim_table *table, const potential_facts *facts, double abs_k, double tol)
{
    return trim_choose(table, abs_k, error_for_outskirts(facts, abs_k, tol) / weak_sensitivity);
}

/* A smaller |k| cancels less, so it may need a wider core. */
double core_dearest_k(const trim_table *table, const potential_facts *facts, double abs_k, double tol)
{
    double dearest = abs_k, most = 0;
    for (int step = 0; isfinite(abs_k) && abs_k * exp2(-(double)step / STEPS_AN_OCTAVE) > most; step++) {
        double lower = abs_k * exp2(-(double)step / STEPS_AN_OCTAVE);
        double on_core = lower * trim_radius(core_first_level(table, facts, lower, tol));
        dearest = on_core > most ? lower : dearest;
        most = fmax(most, on_core);
    }
    return dearest;
}

dbar_code core_use(workspace *whole, const trim_table *table, int level, core_workspace *core,
                   workspace **space)
{
    dbar_code code = DBAR_OK;
    if (level > 0 && level != core->level) {
        core_release(core);
        code = trim_core(whole->potential, table, level, &core->potential);
        if (!code)
            code = workspace_create(core->potential, &whole->options, &core->space);
        code = workspace_agree(whole, code);
        core->level = code ? 0 : level;
    }
    *space = level > 0 ? core->space : whole;
    return code;
}

/* A core that turns out more sensitive than was assumed is widened. */
dbar_code solve_on_core(workspace *whole, trim_table *table, core_workspace *core, double complex k,
                        double tol, bool with_condition, iterative_record *record, outcome *result)
{
    const potential_facts *facts = &whole->potential->facts;
    double abs_k = sqrt(abs_squared(k));
    TRY(workspace_agree(whole, trim_measure(whole->potential, abs_k, table)));
    for (int level = core_first_level(table, facts, abs_k, tol);;) {
        workspace *space;
        double a = trim_radius(level), condition = NAN;
        TRY(core_use(whole, table, level, core, &space));
        if (with_condition && facts->sigma < 0)
            TRY(condition_estimate(space, a * k, &condition));
        goal aim = {level > 0 ? (1 - 2 * outskirts_share) * tol : tol};
        TRY(iterative_solve(space, a * k, &aim, condition, record, result));
        if (level == 0)
            return DBAR_OK;
        double left_out = record->outer_product * trim_effect(table, level, abs_k);
        double bearable = fmax(error_for_outskirts(facts, abs_k, tol), a * result->error / 2);
        result->value *= a;
        result->error = a * result->error + left_out;
        int wider = trim_choose(table, abs_k, bearable / record->outer_product);
        if (left_out <= 2 * bearable || wider == 0 || wider >= level) {
            result->cause = left_out > result->error / 2 ? DBAR_STATUS_UNRESOLVED : result->cause;
            return DBAR_OK;
        }
        level = wider;
    }
}
