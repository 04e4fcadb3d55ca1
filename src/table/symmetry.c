#include "table/symmetry.h"

#include "base/numeric.h"

/* Points count as lying on a line only if they do so to rounding. */
static bool find_line(const point_set *points, symmetry_map *map)
{
    double complex start = points_at(points, 0), span = points_at(points, points->count - 1) - start;
    for (uint64_t i = 0; points->kind == POINTS_LIST && i < points->count; i++)
        if (abs_squared(points_at(points, i) - start) > abs_squared(span))
            span = points_at(points, i) - start;
    if (span == 0)
        return false;
    double complex direction = span / cabs(span);
    double offset = cimag(start * conj(direction)), slack = 4 * DBL_EPSILON * (cabs(start) + cabs(span));
    for (uint64_t i = 0; points->kind == POINTS_LIST && i < points->count; i++)
        if (fabs(cimag(points_at(points, i) * conj(direction)) - offset) > slack)
            return false;
    *map = (symmetry_map){.straight = true, .direction = direction, .offset = offset};
    return true;
}

symmetry_map symmetry_map_for(const point_set *points, bool radial, bool real)
{
    symmetry_map map = {.radial = radial, .mirrored = real && !radial, .direction = 1};
    if (!radial && points->columns == 1 && points->count > 1)
        find_line(points, &map);
    return map;
}

double complex symmetry_fold(const symmetry_map *map, double complex k, bool *conjugate)
{
    *conjugate = map->mirrored && cimag(k) < 0;
    if (map->radial)
        return sqrt(abs_squared(k));
    if (map->straight)
        return CMPLX(creal(k) * creal(map->direction) + cimag(k) * cimag(map->direction), map->offset);
    return *conjugate ? -k : k;
}
