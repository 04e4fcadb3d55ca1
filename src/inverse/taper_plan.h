/* Choosing the range in k and the taper, from the tolerance, the time and the points. It takes no solve. */
#ifndef DBAR_INVERSE_TAPER_PLAN_H
#define DBAR_INVERSE_TAPER_PLAN_H

#include "inverse/taper_loss.h"
#include "table/points.h"

enum { MOST_PROBES = 256 };

/* The points that stand for all. */
typedef struct probes {
    int count;
    double complex z[MOST_PROBES];
} probes;

/* Relative to the points' origin, and the same for all shards. */
probes probes_of(const point_set *given);

/* Plain data. */
typedef struct taper_plan {
    taper window;
    double time;
    double wanted_reach;   /* if R has to be known further out first, else 0; then nothing else is set */
    int failing, count;    /* of the probes */
    double typical, worst; /* of their losses */
    double frequency;      /* of a solve, as in model/costs.h */
    double needed_end,
        needed_frequency; /* for the waves at the farthest point, if they are out of reach; else 0 */
} taper_plan;

/* The least range in which no probe loses more than `allowed`, or else the one that is worth its cost. */
dbar_code taper_plan_create(const scattering *data, bool may_extend, double time, double allowed,
                            const probes *points, taper_plan *plan);

/* The potential under that taper, with its losses. reflection is data's R with its noise inside the taper. */
dbar_code taper_plan_potential(const scattering *data, const source *reflection, const taper_plan *plan,
                               dbar_potential **potential);

/* The L2 norm of what that potential lacks, by Plancherel, for a q of this energy. */
double taper_l2_error(const dbar_potential *potential, double energy);

/* One line on what is out of reach, or "". */
void taper_plan_describe(const taper_plan *plan, char *text, size_t size);

#endif
