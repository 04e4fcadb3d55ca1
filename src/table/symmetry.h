/* Coordinates (u, v), packed as u + iv, in which R is interpolated. They fold away the symmetries of q, and
 * make v constant for points on a line. The origin stays the origin. */
#ifndef DBAR_TABLE_SYMMETRY_H
#define DBAR_TABLE_SYMMETRY_H

#include "table/points.h"

typedef struct symmetry_map {
    bool radial;              /* u = |k| and v = 0 */
    bool mirrored;            /* points with Im k < 0 take conj R(-k) */
    bool straight;            /* all points have the same v */
    double complex direction; /* k = direction * (u + iv) */
    double offset;            /* that v */
} symmetry_map;

symmetry_map symmetry_map_for(const point_set *points, bool radial, bool real);

static inline int symmetry_dimensions(const symmetry_map *map)
{
    return map->radial || map->straight ? 1 : 2;
}

double complex symmetry_fold(const symmetry_map *map, double complex k, bool *conjugate);

static inline double complex symmetry_unfold(const symmetry_map *map, double complex place)
{
    return map->direction * place;
}

#endif
