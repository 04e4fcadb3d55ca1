#include "cli/plot/formula.h"

#include "base/numeric.h"
#include "base/system.h"

/* Of |k| times the radius. */
static const double least_size = 2;

bool formula_recover(const attributes *facts, formula *made)
{
    const attribute *breaks = attributes_find(facts, "breaks");
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    options.radius = attributes_number(facts, "radius", 0);
    options.sigma = attributes_number(facts, "sigma", 0) < 0 ? -1 : 1;
    options.breaks = breaks ? breaks->data : NULL;
    options.break_count = breaks ? breaks->count : 0;
    *made = (formula){0};
    if (dbar_potential_from_expression(attributes_text(facts, "potential"), &options, &made->potential))
        return false;
    /* The text may be the name of a file that only looks like an expression. */
    double energy = attributes_number(facts, "potential_energy", 0);
    if (!(fabs(potential_energy(&made->potential->facts) - energy) <= 1e-6 * energy))
        return false;
    workspace *space = NULL;
    bool done = workspace_create(made->potential, &(workspace_options){.memory = system_memory(1)}, &space) ==
                    DBAR_OK &&
                asymptotic_create(space, &made->terms) == DBAR_OK;
    workspace_destroy(space);
    return done;
}

void formula_free(formula *made)
{
    asymptotic_destroy(made->terms);
    dbar_potential_destroy(made->potential);
}

bool formula_value(const formula *made, double complex k, double complex *value)
{
    double radius = dbar_potential_radius(made->potential);
    if (cabs(k) * radius < least_size)
        return false;
    outcome result;
    asymptotic_value(made->terms, k * radius, &result);
    *value = radius * result.value;
    return true;
}
