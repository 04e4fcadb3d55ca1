/* The geometry of concentric rings: Q is a series on each. */
#ifndef DBAR_POTENTIAL_RINGS_H
#define DBAR_POTENTIAL_RINGS_H

#include <assert.h>

#include "potential/potential.h"
#include "potential/series.h"

extern const geometry rings_geometry;

static inline const series *potential_rings(const dbar_potential *potential)
{
    assert(potential->facts.geometry == GEOMETRY_RINGS);
    return potential->q;
}

/* Sets the facts that are read off the series: radial, band, frequency and jump. */
dbar_code rings_describe(const series *q, potential_facts *facts);

#endif
