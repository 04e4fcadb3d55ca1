/* The asymptotic formula by itself, for pictures and comparisons. */
#include "base/options.h"
#include "base/system.h"
#include "polar/asymptotic.h"

dbar_code dbar_asymptotic_formula(const dbar_potential *potential, size_t count, const dbar_complex *k,
                                  dbar_complex *R)
{
    REQUIRE(potential && (count == 0 || (k && R)));
    workspace *space;
    asymptotic *formula = NULL;
    TRY(workspace_create(potential, &(workspace_options){.memory = system_memory(1)}, &space));
    dbar_code code = asymptotic_create(space, &formula);
    for (size_t i = 0; !code && i < count; i++) {
        outcome result;
        asymptotic_value(formula, k[i] * potential->facts.radius, &result);
        R[i] = potential->facts.radius * result.value;
    }
    asymptotic_destroy(formula);
    workspace_destroy(space);
    return code;
}
