/* From a source to a series: adaptive sampling, and a bound on what the series leaves out. */
#ifndef DBAR_POTENTIAL_RESOLVE_H
#define DBAR_POTENTIAL_RESOLVE_H

#include "potential/potential.h"

/* Gives the potential the geometry of rings, its series and the measured facts, given the radius and the
 * breaks. tol decides how much work a q that is not smooth gets. */
dbar_code resolve_rings(const source *function, double tol, dbar_potential *potential);

#endif
