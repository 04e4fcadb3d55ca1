/* The polar grids that the methods for rings share, and how they are spread over a group of ranks. */
#ifndef DBAR_METHODS_POLAR_GRIDS_H
#define DBAR_METHODS_POLAR_GRIDS_H

#include "methods/cores.h"
#include "methods/solver.h"

typedef struct polar_grids {
    workspace *alone;  /* with automatic grids, for this rank by itself */
    workspace *shared; /* with the user's choices, for the group */
    grid_peers *peers; /* if the group's ranks each hold a part of the grid */
    int group_size;    /* that those two were made for */
    trim_table outskirts;
    core_workspace alone_core, shared_core;
    iterative_record record;
} polar_grids;

/* How a method uses a group. */
typedef struct grid_sharing {
    bool split;       /* each rank holds a band of panels; otherwise all hold the whole grid */
    int default_size; /* of the groups; 0 is the least in which the grid fits */
    /* Refuses a grid that does not fit. */
    dbar_code (*check_memory)(const k_solver *solver, const resolution *plan, double abs_k);
    const char *remedy; /* ends that refusal */
    bool trims;         /* it solves for R on cores, where it may */
} grid_sharing;

/* Makes them, with the workspace `alone`, if there are none yet. Not collective. */
dbar_code polar_grids_require(k_solver *solver, polar_grids **grids);
void polar_grids_release(k_solver *solver);

/* Once they have been made. */
polar_grids *polar_grids_of(const k_solver *solver);

/* Collective. Forms groups that can hold the largest grid for these points, or refuses them. */
dbar_code polar_grids_share(k_solver *solver, const point_set *points, const goal *aim,
                            const grid_sharing *how);

/* The refusal of a |k| whose grid needs this many bytes in all. */
dbar_code polar_grids_refuse(const k_solver *solver, double abs_k, double bytes, const char *remedy);

/* Whether a core may stand in for the disk. The fields, and a grid that the user has fixed, cover all of it.
 */
bool polar_grids_may_trim(const k_solver *solver, const goal *aim);

/* For the largest grid of these points, in that workspace. trims is as in grid_sharing. */
dbar_code polar_grids_resources(const k_solver *solver, workspace *space, bool trims, const point_set *points,
                                const goal *aim, solve_resources *needed);

/* The predicted seconds of one solve by iteration. */
double polar_grids_seconds(const k_solver *solver, double abs_k);

/* NaN if defocusing. */
dbar_code polar_grids_condition(workspace *space, double complex k, double *condition);

/* Collective. The first group solves, and its fields go to all ranks. */
typedef dbar_code (*grid_solve_fn)(k_solver *solver, double complex k, const goal *aim, outcome *result);
dbar_code polar_grids_fields(k_solver *solver, grid_solve_fn solve, double complex k, const goal *aim,
                             dbar_solution *solution, outcome *result, double *peak);

/* Collective. Each rank's rings of the two fields become the rings of all ranks, in order. */
dbar_code polar_grids_gather(const team *ranks, series phi[2]);

#endif
