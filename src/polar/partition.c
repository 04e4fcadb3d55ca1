#include "polar/partition.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

enum { GRADED_PANELS = 9 };

/* r^(-n) is hard to resolve on a ring whose radii differ by more than this factor. */
static const double widest_ratio = 4, ratio_rounding = 1e-9;

/* What a panel needs beyond its width and its outer radius. The first is shared among the cuts. */
static const double radial_margin = 0.3, angular_margin = 0.05;

/* A mode counts if the tail falls to the first share past it, and is above the second share of all of q. */
static const double notable_fall = 0.99, least_notable_tail = 1e-13;

int partition_cuts(double abs_k, int peers)
{
    return peers * (int)fmax(1, fmin(round(sqrt(abs_k / 30) / peers), 64.0 / peers));
}

/* A panel's work is its width times its outer radius, with margins that grow as panels shrink. */
static void equal_work_edges(int cuts, double *edge)
{
    double low = 0, high = 2, margin = radial_margin / cuts;
    for (int round = 0; round < 50; round++) {
        double work = 0.5 * (low + high);
        edge[0] = 0;
        for (int i = 0; i < cuts; i++) {
            /* (outer - inner + margin) (outer + angular_margin) = work */
            double sum = angular_margin + margin - edge[i],
                   product = angular_margin * (margin - edge[i]) - work;
            edge[i + 1] = 0.5 * (sqrt(sum * sum - 4 * product) - sum);
        }
        *(edge[cuts] > 1 ? &high : &low) = work;
    }
    edge[cuts] = 1;
}

static dbar_code add_panel(partition *panels, const series_ring *ring, double inner, double outer, int part)
{
    if (panels->q.count == GRID_MAX_PANELS)
        return FAIL(DBAR_ERROR_INPUT,
                    "the grid would have more than %d rings; use fewer breaks or ranks per k",
                    GRID_MAX_PANELS);
    series_ring piece = {.inner = inner, .outer = outer};
    panels->part[panels->q.count] = part;
    TRY(series_ring_restrict(ring, &piece));
    return series_append(&panels->q, &piece);
}

static dbar_code add_span(partition *panels, const series_ring *ring, double inner, double outer, int part)
{
    if (inner == 0) {
        inner = panels->graded ? outer * pow(widest_ratio, -GRADED_PANELS) : outer;
        TRY(add_panel(panels, ring, 0, inner, part));
    }
    int pieces =
        inner < outer ? (int)fmax(1, ceil(log(outer / inner) / log(widest_ratio) - ratio_rounding)) : 0;
    for (; pieces > 0; pieces--) {
        double next = pieces == 1 ? outer : inner * pow(outer / inner, 1.0 / pieces);
        TRY(add_panel(panels, ring, inner, next, part));
        inner = next;
    }
    return DBAR_OK;
}

/* The widest step between the modes that are larger than everything beyond them. */
static int widest_gap(const double *tail, int band)
{
    int gap = 0, last = 0;
    for (int n = 1; n <= band; n++)
        if (tail[n + 1] < notable_fall * tail[n] && tail[n] > least_notable_tail * tail[0]) {
            gap = MAX(gap, n - last);
            last = n;
        }
    return gap;
}

static dbar_code describe(const series_ring *ring, panel_envelope *envelope)
{
    envelope->radial = malloc((2 * (size_t)ring->degrees + ring->band + 3) * sizeof(double));
    double complex *modes = malloc((2 * ring->band + 1) * sizeof *modes);
    if (!envelope->radial || !modes) {
        free(modes);
        return FAIL_MEMORY();
    }
    envelope->angular = envelope->radial + ring->degrees + 1;
    series_ring_tails(ring, envelope->radial, envelope->angular);
    int circles = STRATA * (2 + ring->degrees / 4);
    for (int i = 0; i < circles; i++) {
        double r = ring->inner + (ring->outer - ring->inner) * (i + 0.5) / circles, size = 0;
        series_ring_circle(ring, r, envelope->angular + ring->band + 2, modes);
        for (int n = 0; n <= 2 * ring->band; n++)
            size = hypot(size, cabs(modes[n]));
        double *stratum = &envelope->stratum[i * STRATA / circles];
        *stratum = fmax(*stratum, size);
        envelope->mass += size * 2 * r * (ring->outer - ring->inner) / circles;
    }
    free(modes);
    return DBAR_OK;
}

static dbar_code build(const series *q, partition *panels)
{
    double edge[GRID_MAX_PANELS + 1];
    equal_work_edges(panels->cuts, edge);
    for (int i = 0, part = 0; i < q->count; i++)
        for (double inner = q->ring[i].inner; inner < q->ring[i].outer;) {
            while (edge[part + 1] <= inner)
                part++;
            double outer = fmin(edge[part + 1], q->ring[i].outer);
            TRY(add_span(panels, &q->ring[i], inner, outer, part));
            inner = outer;
        }
    panels->envelope = calloc(GRID_MAX_PANELS, sizeof *panels->envelope);
    if (!panels->envelope)
        return FAIL_MEMORY();
    for (int i = 0; i < panels->q.count; i++) {
        TRY(describe(&panels->q.ring[i], &panels->envelope[i]));
        panels->window = MAX(panels->window, widest_gap(panels->envelope[i].angular, panels->q.ring[i].band));
    }
    return DBAR_OK;
}

dbar_code partition_create(const dbar_potential *potential, int cuts, bool graded, partition **made)
{
    partition *panels = malloc(sizeof *panels);
    if (panels)
        *panels = (partition){.cuts = cuts, .graded = graded, .window = 3};
    dbar_code code = panels ? build(potential_rings(potential), panels) : FAIL_MEMORY();
    if (code)
        partition_destroy(panels);
    *made = code ? NULL : panels;
    return code;
}

void partition_destroy(partition *panels)
{
    if (!panels)
        return;
    for (int i = 0; panels->envelope && i < panels->q.count; i++)
        free(panels->envelope[i].radial);
    free(panels->envelope);
    series_free(&panels->q);
    free(panels);
}
