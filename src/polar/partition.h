/* Cutting the disk into panels: the rings of the solver's grid. */
#ifndef DBAR_POLAR_PARTITION_H
#define DBAR_POLAR_PARTITION_H

#include "potential/rings.h"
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

/* The number of parts that suits |k|, a multiple of peers. */
int partition_cuts(double abs_k, int peers);

dbar_code partition_create(const dbar_potential *potential, int cuts, bool graded, partition **made);
void partition_destroy(partition *panels);

#endif
