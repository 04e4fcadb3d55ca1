/* The interpolant of samples on equispaced radii. Each gap between radii gets the Lagrange stencil of
 * least estimated error: centred where there is room, shifted near the rim and the breaks. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "model/errors.h"
#include "potential/samples/interpolation/circles.h"

typedef struct radial_stencil {
    long first; /* negative beyond the origin */
    int order;
} radial_stencil;

/* The rows that a ring may use. */
typedef struct row_range {
    circles *all;
    long first, last;
    /* Neighbouring gaps ask for the same differences, so the latest are kept: [order][start % 4]. */
    struct {
        long start;
        double size;
        bool known;
    } differences[LAGRANGE_MAX_ORDER + 1][4];
} row_range;

static size_t gap_containing(const sampling *data, double radius)
{
    size_t gap = (size_t)(radius / data->step);
    return gap < data->set->rows - 1 ? gap : data->set->rows - 2;
}

/* Each break splits a gap in two, so gap + ring numbers the pieces. */
static void blend_stencil(const circles *all, double radius, double complex *series)
{
    const sampling *data = &all->kept.data;
    size_t ring = ring_containing(&data->disk, radius);
    const radial_stencil *stencils = all->blend_data;
    radial_stencil stencil = stencils[gap_containing(data, fmin(radius, data->disk.radius)) + ring];
    double weights[LAGRANGE_MAX_ORDER];
    lagrange_weights(&all->rules, stencil.order, radius / data->step - (double)stencil.first, weights);
    for (int j = 0; j < stencil.order; j++)
        circles_add(all, stencil.first + j, weights[j], series);
}

static long clamp(long value, long low, long high)
{
    return value < low ? low : value > high ? high : value;
}

/* The root mean square over the angle of the difference that starts at the nearest row with room. */
static double difference_size(row_range *range, int order, long start)
{
    circles *all = range->all;
    start = clamp(start, range->first, range->last - order);
    size_t slot = (size_t)(start - range->first) % 4;
    if (range->differences[order][slot].known && range->differences[order][slot].start == start)
        return range->differences[order][slot].size;
    memset(all->series, 0, all->angles * sizeof *all->series);
    for (int j = 0; j <= order; j++)
        circles_add(all, start + j, all->rules.difference[order][j], all->series);
    double energy = 0;
    for (size_t n = 0; n < all->angles; n++)
        energy += abs_squared(all->series[n]);
    range->differences[order][slot].known = true;
    range->differences[order][slot].start = start;
    return range->differences[order][slot].size = sqrt(energy);
}

/* The piece of the gap runs between two radii, counted in steps. One difference can vanish by chance, so
 * the largest of three counts. */
static double stencil_error(row_range *range, radial_stencil stencil, annulus piece)
{
    double size = 0, factor = 0;
    long middle = clamp(stencil.first, range->first + 1, range->last - stencil.order - 1);
    for (int i = 0; i < 3; i++) {
        double t = piece.inner + (piece.outer - piece.inner) * i / 2 - (double)stencil.first;
        size = fmax(size, difference_size(range, stencil.order, middle - 1 + i));
        factor = fmax(factor, lagrange_error_factor(stencil.order, t));
    }
    /* Beyond the last row the terms may fall very slowly, as for a square root at the rim. */
    bool extrapolates = piece.inner < (double)range->first || piece.outer > (double)range->last + 1e-6;
    return size * factor * (extrapolates ? stencil.order : 1);
}

static double choose_stencil(row_range *range, long gap, annulus piece, radial_stencil *best)
{
    const sampling *data = &range->all->kept.data;
    *best = (radial_stencil){clamp(gap, range->first, range->last), 1};
    double size = difference_size(range, 0, gap), least = INFINITY;
    for (int order = 2; order <= LAGRANGE_MAX_ORDER && order < range->last - range->first; order += 2) {
        radial_stencil stencil = {clamp(gap - (order / 2 - 1), range->first, range->last - order + 1), order};
        double error = stencil_error(range, stencil, piece);
        if (error < 0.55 * least) { /* a slower fall is no convergence, and only makes errors look small */
            least = error;
            *best = stencil;
        }
        if (least <= sampling_floor(data, size) || order >= best->order + 4)
            break;
    }
    return isinf(least) ? sampling_unchecked_error(data) : least;
}

static bool is_finite_row(const circles *all, long row)
{
    return is_finite_complex(all->modes[(size_t)row * all->angles]); /* the mean of the row */
}

static dbar_code build_ring(circles *all, size_t ring, double *noise)
{
    const sampling *data = &all->kept.data;
    annulus bounds = ring_bounds(&data->disk, ring), usable = sampling_usable(data, ring);
    long first = (long)ceil(usable.inner / data->step), last = first - 1;
    while (last + 1 < (long)data->set->rows && data->set->y[last + 1] <= usable.outer &&
           is_finite_row(all, last + 1))
        last++;
    if (last < first)
        return sampling_refuse_ring(data, ring);
    row_range range = {.all = all, .first = ring == 0 ? -last : first, .last = last};
    radial_stencil *stencils = all->blend_data;
    size_t last_gap = gap_containing(data, bounds.outer);
    for (size_t gap = gap_containing(data, bounds.inner); gap <= last_gap; gap++) {
        annulus piece = {fmax(bounds.inner, (double)gap * data->step),
                         fmin(bounds.outer, (double)(gap + 1) * data->step)};
        annulus in_steps = {piece.inner / data->step, piece.outer / data->step};
        *noise += polar_samples_margin * choose_stencil(&range, (long)gap, in_steps, &stencils[gap + ring]) *
                  fabs(ring_share(&data->disk, piece));
    }
    double angular = 0;
    if (!data->disk.angles_counted)
        TRY(circles_angular_error(all, (size_t)first, (size_t)clamp((long)last_gap + 1, first, last),
                                  &angular));
    *noise += polar_samples_margin * angular * ring_share(&data->disk, bounds);
    return DBAR_OK;
}

dbar_code polar_interpolant(const sampling *data, source *out)
{
    TRY(circles_create(data, blend_stencil, out));
    circles *all = out->data;
    all->blend_data = calloc(data->set->rows + data->disk.break_count, sizeof(radial_stencil));
    if (all->blend_data == NULL)
        return FAIL_MEMORY();
    for (size_t ring = 0; ring <= data->disk.break_count; ring++)
        TRY(build_ring(all, ring, &out->noise));
    return DBAR_OK;
}
