/* A taper for a table of R that has not decayed at its edge. */
#ifndef DBAR_INVERSE_TABLE_TAPER_H
#define DBAR_INVERSE_TABLE_TAPER_H

#include "inverse/reflection_table.h"
#include "inverse/taper_plan.h"

typedef struct table_taper {
    bool chosen;
    scattering data;
    taper_plan plan;
    double peaks; /* the mass of those that the taper cannot know of */
} table_taper;

/* Chooses it if it loses less at a typical point than the sharp cut does anywhere. decay is that of the
 * table's last shells. table_taper_free follows in any case. */
dbar_code table_taper_plan(const reflection *table, const dbar_inverse_options *options, double sharp_error,
                           double decay, table_taper *self);
void table_taper_free(table_taper *self);

#endif
