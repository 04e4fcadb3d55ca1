/* R on a whole disk in k, straight from the patches of a sweep. All calls are collective unless they say
 * otherwise. */
#ifndef DBAR_INVERSE_COVER_H
#define DBAR_INVERSE_COVER_H

#include "inverse/taper_loss.h"
#include "sweep/sweep.h"

/* All zero is an empty one. It must not be moved. */
typedef struct disk_cover {
    sweep patches;
    int sweeps;
    bool complete; /* exceptional points, rounding or the user's options can leave gaps */
    scattering data;
} disk_cover;

/* Sets all of data but the reach. smooth_cut is where R ends, or 0 if it does not. */
dbar_code disk_cover_start(k_solver *solver, double allowed, double smooth_cut, disk_cover *self);

/* Covers a disk of that reach, accurately enough for q to have that error. It sets the solver's tolerance. */
dbar_code disk_cover_extend(disk_cover *self, k_solver *solver, store *saved, double reach, double allowed);
void disk_cover_free(disk_cover *self);

/* On one rank: R with its mean error inside that radius as its noise. */
dbar_code disk_cover_source(const disk_cover *self, double radius, source *reflection);

#endif
