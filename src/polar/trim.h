/* Leaving the faint outskirts of q out of a solve for R. A slowly decaying q needs a wide disk for k = 0, but
 * elsewhere the phase cancels its outskirts, and a grid for the core is smaller by the square of the radii.
 *
 * Outside the core Phi and its dual are analytic, and vary slowly. So the outskirts move R by their Fourier
 * transform, times the sensitivity. Integrating f(r) J_n(2|k|r) r dr by parts bounds that by the variation of
 * f sqrt(r), over sqrt(pi) |k|^(3/2). Their second order does not oscillate, and is their energy over |k|. */
#ifndef DBAR_POLAR_TRIM_H
#define DBAR_POLAR_TRIM_H

#include "potential/rings.h"

/* The core of level j has the radius 2^(-j/2). Level 0 is the whole disk. */
enum { TRIM_LEVELS = 80 };

static inline double trim_radius(int level)
{
    return exp2(-0.5 * level);
}

/* A grid for less than this |k| is too cheap to be worth trimming. */
static const double least_trimmed_k = 64;

/* What lies outside a core. The mass and the energy are means over the disk. */
typedef struct outskirts {
    double mass, energy, variation;
    int band;
} outskirts;

typedef struct trim_table {
    int levels; /* whose outskirts are faint; 0 until they are measured */
    outskirts beyond[TRIM_LEVELS];
} trim_table;

/* Fills the table, unless that is done or no |k| up to this one is trimmed. */
dbar_code trim_measure(const dbar_potential *potential, double abs_k, trim_table *table);

/* How far the outskirts move R on the unit disk, for each unit of sensitivity. */
double trim_effect(const trim_table *table, int level, double abs_k);

/* The smallest core whose outskirts have at most that effect; 0 if none would save much. */
int trim_choose(const trim_table *table, double abs_k, double effect);

/* The core as a potential on its own unit disk. On failure too, the caller destroys it. */
dbar_code trim_core(const dbar_potential *potential, const trim_table *table, int level,
                    dbar_potential **core);

#endif
