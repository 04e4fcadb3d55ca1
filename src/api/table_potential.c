/* The potential that a file records, made again from its expression. */
#include "api/table.h"
#include "base/numeric.h"
#include "base/options.h"
#include "potential/potential.h"
#include "text/quote.h"

/* Relative. Resolving one expression twice agrees far better than this, on any machine. */
static const double energy_tolerance = 1e-6;

dbar_code dbar_table_recorded_potential(const dbar_table *table, dbar_potential **potential)
{
    REQUIRE(potential);
    *potential = NULL;
    REQUIRE(table);
    const attributes *list = &table->reader.facts;
    const attribute *breaks = attributes_find(list, "breaks");
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    options.radius = attributes_number(list, "radius", 0);
    options.sigma = attributes_number(list, "sigma", 0) < 0 ? -1 : 1;
    options.breaks = breaks ? breaks->data : NULL;
    options.break_count = breaks ? breaks->count : 0;
    dbar_code code = dbar_potential_from_expression(attributes_text(list, "potential"), &options, potential);
    if (code && code != DBAR_ERROR_INPUT)
        return code;
    /* The text may be the name of a file that only looks like an expression. */
    double energy = attributes_number(list, "potential_energy", 0);
    if (!code && fabs(potential_energy(&(*potential)->facts) - energy) <= energy_tolerance * energy)
        return DBAR_OK;
    dbar_potential_destroy(*potential);
    *potential = NULL;
    return FAIL(DBAR_ERROR_INPUT, "%s does not record its potential as an expression",
                quote_name(table->path).text);
}
