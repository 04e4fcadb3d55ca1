/* Choosing a grid before solving: how many nodes each panel needs. */
#ifndef DBAR_POLAR_RESOLUTION_H
#define DBAR_POLAR_RESOLUTION_H

#include "polar/partition.h"

typedef struct resolution {
    const partition *panels;
    panel_size size[GRID_MAX_PANELS];
} resolution;

/* Sizes that should bring the error at |k| down to accuracy. */
void resolution_predict(const partition *panels, const potential_facts *facts, double abs_k, double accuracy,
                        resolution *plan);

/* Rounds sizes up to ones that the kernels take. */
void resolution_round(resolution *plan);

/* Spectral tails tell the error only where they are falling. A part of p whose frequencies lie beyond the
 * grid folds onto it unseen, however faint that part is. This gives its size on one panel: [0] in r, [1] in
 * phi. */
void resolution_folded(const resolution *plan, int index, double abs_k, double folded[2]);

double resolution_points(const resolution *plan);

/* A quick guess at resolution_points for the default tolerance, smooth in |k|; for scheduling. */
double resolution_guess_points(const dbar_potential *potential, double abs_k);

#endif
