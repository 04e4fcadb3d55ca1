/* The asymptotic formula for the potential that a table records. */
#ifndef DBAR_CLI_PLOT_FORMULA_H
#define DBAR_CLI_PLOT_FORMULA_H

#include "polar/asymptotic.h"
#include "table/attributes.h"

typedef struct formula {
    dbar_potential *potential;
    asymptotic *terms;
} formula;

/* False if the potential was not an expression. Either way, formula_free cleans up. */
bool formula_recover(const attributes *facts, formula *made);
void formula_free(formula *made);

/* False at small |k|, where the formula has its pole and means nothing. */
bool formula_value(const formula *made, double complex k, double complex *value);

#endif
