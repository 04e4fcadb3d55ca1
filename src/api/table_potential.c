/* The potential that a file records, made again from its expression. */
#include "api/table.h"
#include "base/options.h"
#include "inverse/outline.h"
#include "text/quote.h"

dbar_code dbar_table_recorded_potential(const dbar_table *table, dbar_potential **potential)
{
    REQUIRE(potential);
    *potential = NULL;
    REQUIRE(table);
    TRY(outline_recorded_potential(&table->reader.facts, potential));
    return *potential ? DBAR_OK
                      : FAIL(DBAR_ERROR_INPUT, "%s does not record its potential as an expression",
                             quote_name(table->path).text);
}
