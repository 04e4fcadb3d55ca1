/* Coordinates (u, v), packed as u + iv, in which R is interpolated. They fold away the symmetries of q, and
 * make v constant for points on a line. The origin stays the origin. */
#ifndef DBAR_TABLE_CHART_H
#define DBAR_TABLE_CHART_H

#include "table/points.h"

typedef struct chart {
    bool radial;              /* u = |k| and v = 0 */
    bool mirrored;            /* points with Im k < 0 take conj R(-k) */
    bool straight;            /* all points have the same v */
    double complex direction; /* k = direction * (u + iv) */
    double offset;            /* that v */
} chart;

chart chart_for(const point_set *points, bool radial, bool real);

static inline int chart_dimensions(const chart *map)
{
    return map->radial || map->straight ? 1 : 2;
}

double complex chart_fold(const chart *map, double complex k, bool *conjugate);

static inline double complex chart_unfold(const chart *map, double complex place)
{
    return map->direction * place;
}

#endif
