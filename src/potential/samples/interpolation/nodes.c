/* The spectral interpolant of samples on Chebyshev-Gauss radii, ring by ring. */
#include <stdlib.h>
#include <string.h>

#include "base/chebyshev.h"
#include "base/error.h"
#include "model/errors.h"
#include "potential/samples/interpolation/circles.h"

enum { MAX_RADII = 4096 };

typedef struct node {
    double radius, weight; /* of the barycentric formula */
} node;

static size_t radii_a_ring(const sampling *data)
{
    return data->set->rows / (data->disk.break_count + 1);
}

static double node_angle(size_t index, size_t nr)
{
    return M_PI * (double)(2 * index + 1) / (double)(2 * nr);
}

static void blend_nodes(const circles *all, double radius, double complex *series)
{
    const node *nodes = all->blend_data;
    size_t nr = radii_a_ring(&all->kept.data), first = ring_containing(&all->kept.data.disk, radius) * nr;
    double denominator = 0;
    for (size_t row = first; row < first + nr; row++) {
        if (radius == nodes[row].radius) {
            circles_add(all, (long)row, 1, series);
            return;
        }
        denominator += nodes[row].weight / (radius - nodes[row].radius);
    }
    for (size_t row = first; row < first + nr; row++)
        circles_add(all, (long)row, nodes[row].weight / (radius - nodes[row].radius) / denominator, series);
}

/* The energy of each Chebyshev degree, summed over the Fourier modes. */
static dbar_code radial_error(const circles *all, size_t first, size_t nr, double *error)
{
    size_t count = nr * all->angles;
    double complex *terms = malloc(count * sizeof *terms);
    if (terms == NULL)
        return FAIL_MEMORY();
    memcpy(terms, all->modes + first * all->angles, count * sizeof *terms);
    dbar_code code = chebyshev_analyse(terms, 1, (int)nr, (int)all->angles);
    double energy[MAX_RADII] = {0};
    for (size_t i = 0; i < count; i++)
        energy[i / all->angles] += abs_squared(terms[i]) / 2;
    free(terms);
    *error = series_tail(energy, nr);
    return code;
}

dbar_code nodes_interpolant(const sampling *data, source *out)
{
    size_t nr = radii_a_ring(data);
    if (nr > MAX_RADII)
        return FAIL(DBAR_ERROR_INPUT, "polar samples may have at most %d radii a ring; use fewer", MAX_RADII);
    TRY(circles_create(data, blend_nodes, out));
    circles *all = out->data;
    node *nodes = all->blend_data = malloc(data->set->rows * sizeof *nodes);
    if (nodes == NULL)
        return FAIL_MEMORY();
    for (size_t row = 0; row < data->set->rows; row++)
        nodes[row] = (node){node_radius(&data->disk, nr, row),
                            (row % 2 == 0 ? 1 : -1) * sin(node_angle(row % nr, nr))};
    for (size_t ring = 0; ring <= data->disk.break_count; ring++) {
        double radial = 0, angular = 0;
        TRY(radial_error(all, ring * nr, nr, &radial));
        TRY(circles_angular_error(all, ring * nr, ring * nr + nr - 1, &angular));
        out->noise += polar_samples_margin * (radial + angular) *
                      ring_share(&data->disk, ring_bounds(&data->disk, ring));
    }
    return DBAR_OK;
}
