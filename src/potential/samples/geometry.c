#include "potential/samples/geometry.h"

annulus ring_bounds(const samples_request *disk, size_t ring)
{
    return (annulus){ring == 0 ? 0 : disk->breaks[ring - 1],
                     ring == disk->break_count ? disk->radius : disk->breaks[ring]};
}

size_t ring_containing(const samples_request *disk, double radius)
{
    size_t ring = 0;
    while (ring < disk->break_count && radius > disk->breaks[ring])
        ring++;
    return ring;
}

double ring_share(const samples_request *disk, annulus ring)
{
    return (ring.outer - ring.inner) / disk->radius * ((ring.outer + ring.inner) / disk->radius);
}

annulus ring_interior(const samples_request *disk, size_t ring, double step)
{
    /* Wide enough for coordinates that were rounded to single precision or a few digits. */
    double margin = 0.01 * step;
    annulus bounds = ring_bounds(disk, ring);
    return (annulus){ring == 0 ? 0 : bounds.inner + margin, bounds.outer - margin};
}

bool is_interior(const samples_request *disk, double radius, double step)
{
    annulus interior = ring_interior(disk, ring_containing(disk, radius), step);
    return radius >= interior.inner && radius <= interior.outer;
}

double samples_step(const samples *set)
{
    if (set->layout == SAMPLES_NODES)
        return 0;
    double step = axis_step(set->y, set->rows);
    return set->layout == SAMPLES_POLAR ? step : fmin(step, axis_step(set->x, set->columns));
}

double node_radius(const samples_request *disk, size_t nr, size_t row)
{
    annulus ring = ring_bounds(disk, row / nr);
    return gauss_node((int)(row % nr), (int)nr, ring.inner, ring.outer);
}

static double complex on_circle(double radius, size_t index, size_t count)
{
    return radius * unit_root((int64_t)index, (int64_t)count);
}

double complex samples_point(const samples *set, const samples_request *disk, size_t row, size_t column)
{
    if (set->layout == SAMPLES_CARTESIAN)
        return CMPLX(set->x[column], set->y[row]);
    size_t nr = set->rows / (disk->break_count + 1);
    return on_circle(set->layout == SAMPLES_POLAR ? set->y[row] : node_radius(disk, nr, row), column,
                     set->columns);
}

void samples_polar_nodes(const samples_request *request, size_t nr, size_t nphi, double complex *z)
{
    for (size_t row = 0; row < (request->break_count + 1) * nr; row++) {
        double radius = node_radius(request, nr, row);
        for (size_t column = 0; column < nphi; column++)
            *z++ = on_circle(radius, column, nphi);
    }
}

double samples_reach(const samples *set)
{
    if (set->layout == SAMPLES_NODES)
        return 0;
    double reach = set->y[set->rows - 1];
    if (set->layout == SAMPLES_CARTESIAN)
        reach = fmin(fmin(reach, -set->y[0]), fmin(set->x[set->columns - 1], -set->x[0]));
    return fmax(reach, 0);
}
