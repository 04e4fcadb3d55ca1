#include "spectral/grid.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/system.h"

/* Ends the work on one panel, and returns how far the next one's data is. */
static size_t step_past(const grid *mesh, int index)
{
    if (index > 0)
        poll_caller(mesh->poll);
    return panel_doubles(&mesh->ring[index]);
}

static dbar_code build(const series *q, const panel_size *sizes, grid *mesh)
{
    int lanes = mesh->loops->lanes, longest = 0;
    mesh->ring = calloc(mesh->count, sizeof *mesh->ring);
    if (!mesh->ring)
        return FAIL_MEMORY();
    for (int i = 0; i < mesh->count; i++) {
        panel_size size = sizes[mesh->first + i];
        assert(size.nr % PANEL_NR_UNIT == 0 && size.nphi % PANEL_NPHI_UNIT == 0 &&
               size.nphi <= 2 * mesh->half);
        panel *ring = &mesh->ring[i];
        TRY(panel_create(&q->ring[mesh->first + i], size.nr, size.nphi, lanes, ring));
        if (grid_has_single(mesh))
            TRY(panel_add_single(ring, mesh->loops->single->lanes));
        mesh->doubles += step_past(mesh, i);
        longest = MAX(longest, MAX(2 * size.nphi, 2 * size.nr + 4));
    }
    /* The scratch row, then the two edge arrays, then power and tail for each panel. */
    size_t row = 2 * (size_t)8 * longest, width = 2 * (size_t)mesh->half;
    mesh->scratch = system_allocate((row + width * (2 + 2 * mesh->count)) * sizeof(double));
    if (!mesh->scratch)
        return FAIL_MEMORY();
    mesh->edge = mesh->scratch + row;
    return DBAR_OK;
}

dbar_code grid_create(const series *q, const panel_size *sizes, int first, int count, int window,
                      const grid_peers *peers, const poll_callback *poll, const kernel *loops, grid **made)
{
    grid *mesh = malloc(sizeof *mesh);
    if (mesh)
        *mesh =
            (grid){loops, peers, poll, first, count, .half = sizes[q->count - 1].nphi / 2, .window = window};
    dbar_code code = mesh ? build(q, sizes, mesh) : FAIL_MEMORY();
    if (peers)
        code = peers->agree(peers->context, code);
    if (code)
        grid_destroy(mesh);
    *made = code ? NULL : mesh;
    return code;
}

void grid_destroy(grid *mesh)
{
    if (!mesh)
        return;
    for (int i = 0; mesh->ring && i < mesh->count; i++)
        panel_free(&mesh->ring[i]);
    free(mesh->ring);
    free(mesh->scratch);
    free(mesh);
}

dbar_code grid_activate(const grid *mesh)
{
    if (!mesh->peers)
        return DBAR_OK;
    return mesh->peers->prepare_exchange(mesh->peers->context, mesh->half, mesh->ring[0].inner,
                                         mesh->ring[mesh->count - 1].outer);
}

void grid_set_weight(const grid *mesh, double complex k, bool dual, double *weight)
{
    for (int i = 0; i < mesh->count; weight += step_past(mesh, i++))
        mesh->loops->set_weight(&mesh->ring[i], k, dual, weight, mesh->scratch);
}

static mode_arrays arrays_of(const grid *mesh, int index)
{
    double *centre = mesh->edge + mesh->half;
    size_t width = 2 * (size_t)mesh->half;
    return (mode_arrays){centre, centre + width, centre + (2 + 2 * index) * width,
                         centre + (3 + 2 * index) * width};
}

static double sum_range(const double *values, int from, int to)
{
    double sums[4] = {0};
    for (; from + 4 <= to; from += 4)
        for (int i = 0; i < 4; i++)
            sums[i] += values[from + i];
    for (; from < to; from++)
        sums[0] += values[from];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static panel_reading read_panel(const grid *mesh, int index)
{
    const panel *ring = &mesh->ring[index];
    mode_arrays modes = arrays_of(mesh, index);
    int half = ring->nphi / 2, window = MIN(mesh->window, half - 2);
    double highest =
        sum_range(modes.power, -half, window - half) + sum_range(modes.power, half - window, half);
    return (panel_reading){sum_range(modes.power, -half, half), sqrt(sum_range(modes.tail, -half, half)),
                           sqrt(highest / ring_area(ring->inner, ring->outer))};
}

/* Outwards through the panels held here, and inwards again. */
static void sweep_panels(const grid *mesh, multiply_fn *multiply, integrate_fn *integrate,
                         const double *weight, const double *in, double *out, panel_reading *readings)
{
    size_t at = 0;
    memset(mesh->edge, 0, 4 * (size_t)mesh->half * sizeof(double));
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++)) {
        mode_arrays modes = arrays_of(mesh, i);
        multiply(&mesh->ring[i], weight + at, in ? in + at : NULL, out + at, mesh->scratch);
        integrate(&mesh->ring[i], true, out + at, &modes, mesh->scratch);
    }
    for (int i = mesh->count - 1; i >= 0; i--) {
        mode_arrays modes = arrays_of(mesh, i);
        at -= step_past(mesh, i);
        integrate(&mesh->ring[i], false, out + at, &modes, mesh->scratch);
        readings[i] = read_panel(mesh, i);
    }
}

void grid_apply_t(const grid *mesh, const double *weight, const double *in, double *out,
                  panel_reading *readings)
{
    const kernel *loops = mesh->loops;
    size_t at = 0;
    sweep_panels(mesh, loops->multiply, loops->integrate, weight, in, out, readings);
    if (!mesh->peers)
        return;
    /* The peers' sources are harmonic here. Modes beyond the innermost panel's never left it. */
    mode_arrays edge = arrays_of(mesh, 0);
    for (int n = mesh->ring[0].nphi / 2; n < mesh->half; n++)
        edge.re[n] = edge.im[n] = 0;
    mesh->peers->exchange(mesh->peers->context, edge.re, edge.im);
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        loops->add_harmonic(&mesh->ring[i], edge.re, edge.im, mesh->ring[0].inner,
                            mesh->ring[mesh->count - 1].outer, out + at);
}

void grid_pack(const grid *mesh, const double *field, const double *weight, double *packed)
{
    size_t at = 0;
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        mesh->loops->single->pack(&mesh->ring[i], field + at, weight + at, packed + at);
}

void grid_apply_t_packed(const grid *mesh, double *packed, panel_reading *readings)
{
    const single_kernel *loops = mesh->loops->single;
    sweep_panels(mesh, loops->multiply, loops->integrate, packed, packed, packed, readings);
}

void grid_add_packed(const grid *mesh, double keep, double *y, double factor, const double *packed)
{
    size_t at = 0;
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        mesh->loops->single->add(&mesh->ring[i], keep, y + at, factor, packed + at);
}

void grid_sum(const grid *mesh, double *values, int count)
{
    if (mesh->peers)
        mesh->peers->sum(mesh->peers->context, values, count);
}

double complex grid_integral_for_r(const grid *mesh, const double *weight, const double *field, double *peak)
{
    double complex total = 0;
    *peak = 0;
    size_t at = 0;
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        total += mesh->loops->integral_for_r(&mesh->ring[i], weight + at, field + at, peak, mesh->scratch);
    grid_sum(mesh, (double *)&total, 2);
    if (mesh->peers)
        mesh->peers->max(mesh->peers->context, peak, 1);
    *peak = sqrt(*peak);
    return total;
}

double complex grid_pair(const grid *mesh, const double *weight, const double *field, const double *dual,
                         double peak[2])
{
    double complex total = 0;
    peak[0] = peak[1] = 0;
    size_t at = 0;
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        total += mesh->loops->pair(&mesh->ring[i], weight + at, field + at, dual + at, peak, mesh->scratch);
    grid_sum(mesh, (double *)&total, 2);
    if (mesh->peers) {
        peak[1] = mesh->peers->rank + 1 == mesh->peers->size ? peak[1] : 0;
        mesh->peers->max(mesh->peers->context, peak, 2);
    }
    for (int i = 0; i < 2; i++)
        peak[i] = sqrt(peak[i]);
    return total;
}

double complex grid_combine(const grid *mesh, double keep, double *y, double complex factor, const double *x,
                            const double *other)
{
    double complex total = 0;
    size_t at = 0;
    for (int i = 0; i < mesh->count; at += step_past(mesh, i++))
        total += mesh->loops->combine(&mesh->ring[i], keep, y + at, factor, x ? x + at : NULL,
                                      other ? other + at : NULL);
    if (other)
        grid_sum(mesh, (double *)&total, 2);
    return total;
}

void grid_add_constant(const grid *mesh, double constant, double *field)
{
    for (int i = 0; i < mesh->count; field += step_past(mesh, i++))
        for (int slot = 0; slot < mesh->ring[i].nr; slot++)
            field[panel_offset(&mesh->ring[i], slot, 0)] += constant;
}

void grid_potential(const grid *mesh, double *field)
{
    memset(field, 0, mesh->doubles * sizeof *field);
    for (const panel *ring = mesh->ring; ring < mesh->ring + mesh->count; field += panel_doubles(ring++)) {
        const double *mode = ring->q_modes;
        for (int slot = 0; slot < ring->nr; slot += ring->lanes)
            for (int n = -ring->band; n <= ring->band; n++, mode += 2 * ring->lanes)
                memcpy(field + panel_offset(ring, slot, (n + ring->nphi) % ring->nphi), mode,
                       2 * sizeof *mode * ring->lanes);
    }
}

dbar_code grid_series(const grid *mesh, const double *field, series *function)
{
    for (const panel *ring = mesh->ring; ring < mesh->ring + mesh->count; field += panel_doubles(ring++)) {
        series_ring piece;
        TRY(panel_series(ring, field, &piece));
        TRY(series_append(function, &piece));
    }
    return DBAR_OK;
}
