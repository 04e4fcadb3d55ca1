#include "potential/hidden.h"

#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "model/errors.h"

enum { CHECKS = 128, EDGE_CHECKS = 16, STENCIL = 4, BATCH = 21 * CELL_POINTS };

/* How far inside a ring its edges are checked: absolutely, as a share of its width, and at the origin. */
static const double edge_hair = 1e-14, edge_share = 1e-3, origin_share = 0.01;

/* A feature goes on along a circle if this share of it is left at the next node. */
static const double lasting_share = 0.1;

dbar_code hidden_check_series(sampler *work, attempt *trial)
{
    const series_ring *ring = &trial->ring;
    double width = ring->outer - ring->inner, hair = fmin(edge_hair, edge_share * width);
    double complex z[CHECKS], fitted[CHECKS], q[CHECKS];
    for (int i = 0; i < CHECKS; i++) {
        double r = i < EDGE_CHECKS ? ring->outer - hair
                   : i < 2 * EDGE_CHECKS
                       ? ring->inner + (ring->inner > 0 ? hair : origin_share * width)
                       : ring->inner + width * (edge_share + (1 - 2 * edge_share) * hash_uniform(1, i));
        z[i] = r * cexp(2 * M_PI * I * hash_uniform(2, i));
    }
    TRY(series_ring_evaluate(ring, CHECKS, z, fitted));
    TRY(sampler_sample(work, CHECKS, z, q));
    double edge = 0, inside = 0, expected = attempt_expected_miss(work, trial);
    for (int i = 0; i < CHECKS; i++)
        if (i < 2 * EDGE_CHECKS)
            edge = fmax(edge, cabs(q[i] - fitted[i]));
        else
            inside += cabs(q[i] - fitted[i]) / (CHECKS - 2 * EDGE_CHECKS);
    double area = series_ring_area(ring), sliver = 4 * area * gauss_node(0, trial->nr, 0, 1);
    if (inside > aliasing_threshold * expected) {
        trial->radial_done = trial->angular_done = false;
        trial->unseen += lost_and_folded * inside * area;
    } else if (edge * sliver > expected * area) {
        trial->radial_done = false;
        trial->unseen += edge * sliver;
    }
    return DBAR_OK;
}

/* How far q is from the bilinear interpolant of the nearest nodes, if that is more than they bend. */
static dbar_code miss_of_nodes(sampler *work, const attempt *trial, double complex point, double complex q,
                               double *miss)
{
    const series_ring *ring = &trial->ring;
    double along = fmax(0, fmin(1, (cabs(point) - ring->inner) / (ring->outer - ring->inner)));
    double row = M_2_PI * asin(sqrt(along)) * trial->nr - 0.5,
           column = carg(point) / (2 * M_PI) * trial->nphi;
    double complex z[STENCIL][STENCIL], at[STENCIL][STENCIL];
    for (int j = 0; j < STENCIL; j++)
        z[0][j] = unit_root((int)floor(column) + j - 1, trial->nphi);
    for (int i = STENCIL - 1; i >= 0; i--) { /* the nodes are mirrored at both edges */
        double r = gauss_node((int)floor(row) + i - 1, trial->nr, ring->inner, ring->outer);
        for (int j = 0; j < STENCIL; j++)
            z[i][j] = r * z[0][j];
    }
    TRY(sampler_sample(work, STENCIL * STENCIL, (double complex *)z, (double complex *)at));
    double s = row - floor(row), t = column - floor(column), bend = 0;
    for (int i = 0; i < STENCIL; i++)
        for (int j = 1; j < STENCIL - 1; j++)
            bend = fmax(bend, fmax(abs_squared(at[i][j - 1] - 2 * at[i][j] + at[i][j + 1]),
                                   abs_squared(at[j - 1][i] - 2 * at[j][i] + at[j + 1][i])));
    *miss = cabs(q - (1 - s) * ((1 - t) * at[1][1] + t * at[1][2]) - s * ((1 - t) * at[2][1] + t * at[2][2]));
    *miss = *miss > standing_out * sqrt(bend) + noise_plateau * trial->peak ? *miss : 0;
    return DBAR_OK;
}

static dbar_code find_misses(sampler *work, const attempt *trial, bool smooth, int count,
                             const double complex *z, double *miss)
{
    double complex copy[BATCH], q[BATCH], fitted[BATCH];
    if (count == 0)
        return DBAR_OK;
    memcpy(copy, z, count * sizeof *z);
    TRY(sampler_sample(work, count, copy, q));
    if (!smooth) {
        for (int i = 0; i < count; i++)
            TRY(miss_of_nodes(work, trial, z[i], q[i], &miss[i]));
        return DBAR_OK;
    }
    TRY(series_ring_evaluate(&trial->ring, count, z, fitted));
    for (int i = 0; i < count; i++)
        miss[i] = fmax(0, cabs(q[i] - fitted[i]) - aliasing_threshold * attempt_expected_miss(work, trial));
    return DBAR_OK;
}

/* The part of a cell that lies on the ring, if there is one and the nodes may have missed it. */
static bool is_suspect(const sampler *work, const attempt *trial, double spacings, polar_cell *cell)
{
    const series_ring *ring = &trial->ring;
    interval r = {cell->r.low / work->radius, cell->r.high / work->radius};
    cell->r =
        (interval){fmax(r.low, ring->inner * (1 + edge_hair)), fmin(r.high, ring->outer * (1 - edge_hair))};
    return cell->r.low < cell->r.high &&
           (interval_width(r) < spacings * M_PI_2 * (ring->outer - ring->inner) / trial->nr ||
            interval_width(cell->phi) < spacings * 2 * M_PI / trial->nphi);
}

static dbar_code require_cells(sampler *work)
{
    if (work->searched)
        return DBAR_OK;
    work->searched = true;
    return search_cells(work->function, (interval){0, work->radius}, UINT64_C(1) << CAUSE_BREAKS,
                        hidden_cell_share * DBL_EPSILON * work->mass_seen * work->radius, &work->cells);
}

/* Points on the suspect cells. A series is evaluated much faster on many at once. */
typedef struct batch {
    int count;
    double complex z[BATCH];
    double weight[BATCH], angle[BATCH], miss[BATCH];
} batch;

static void fill_batch(const sampler *work, const attempt *trial, bool smooth, size_t *index, batch *points)
{
    for (points->count = 0; *index < work->cells.count && points->count < BATCH; ++*index) {
        weighted_cell part = work->cells.cell[*index];
        if (!is_suspect(work, trial, smooth ? noticed_spacings : seen_spacings, &part.cell))
            continue;
        cell_points(&part, *index, points->z + points->count, points->weight + points->count);
        for (int i = 0; i < CELL_POINTS; i++)
            points->angle[points->count++] = interval_width(part.cell.phi);
    }
}

dbar_code hidden_find(sampler *work, const attempt *trial, bool smooth, hidden_part *found)
{
    *found = (hidden_part){0};
    TRY(require_cells(work));
    double most = 0, worst_miss = 0;
    double complex worst = 0;
    for (size_t index = 0; index < work->cells.count;) {
        batch points;
        fill_batch(work, trial, smooth, &index, &points);
        TRY(find_misses(work, trial, smooth, points.count, points.z, points.miss));
        for (int i = 0; i < points.count; i++) {
            found->mass += hidden_margin * points.weight[i] * points.miss[i];
            found->peak = fmax(found->peak, points.miss[i]);
            if (points.weight[i] * points.miss[i] > most) {
                most = points.weight[i] * points.miss[i];
                worst = points.z[i];
                worst_miss = points.miss[i];
                found->angle = points.angle[i];
            }
        }
    }
    /* So little is within the error that the series has anyway. */
    if (smooth && found->mass <= attempt_expected_miss(work, trial) * series_ring_area(&trial->ring))
        *found = (hidden_part){0};
    if (found->mass == 0)
        return DBAR_OK;
    double complex z[] = {worst * unit_root(1, trial->nphi), worst * unit_root(-1, trial->nphi)};
    double miss[2];
    TRY(find_misses(work, trial, smooth, 2, z, miss));
    found->is_ring = fmax(miss[0], miss[1]) > lasting_share * worst_miss;
    return DBAR_OK;
}
