/* Choosing a grid before solving: where to cut the disk into panels, and how many nodes each needs. */
#ifndef DBAR_POLAR_RESOLUTION_H
#define DBAR_POLAR_RESOLUTION_H

#include "potential/potential.h"
#include "spectral/grid.h"

enum { STRATA = 8 };

/* How large the potential is on one panel. */
typedef struct panel_envelope {
    double *radial, *angular; /* as from series_ring_tails */
    double stratum[STRATA];   /* max |q| on equal parts of the width, from the inside */
    double mass;              /* the panel's share of mean |q| */
} panel_envelope;

/* The potential's rings, cut further: inner panels need fewer angles, and peers each need panels. */
typedef struct partition {
    int cuts;    /* parts of equal work, before the potential's own breaks are added */
    bool graded; /* panels shrink towards the origin, for a q that is singular there */
    int window;  /* the widest gap in q's angular spectrum: a narrower tail could miss what is there */
    series q;
    panel_envelope *envelope;
    int part[GRID_MAX_PANELS]; /* which of the equal parts each panel lies in */
} partition;

typedef struct resolution {
    const partition *panels;
    panel_size size[GRID_MAX_PANELS];
} resolution;

/* The number of parts that suits |k|, a multiple of peers. */
int resolution_cuts(double abs_k, int peers);

dbar_code partition_create(const dbar_potential *potential, int cuts, bool graded, partition **made);
void partition_destroy(partition *panels);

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
