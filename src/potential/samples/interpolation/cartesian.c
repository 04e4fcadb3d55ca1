/* The interpolant of a Cartesian grid: for each tile and ring, a stencil or a fit, whichever is better. */
#include <stdlib.h>

#include "base/error.h"
#include "model/errors.h"
#include "potential/samples/interpolation/tile.h"

/* No fit does better than a stencil of this order. */
enum { UNBEATEN_ORDER = 16 };

typedef struct patch {
    int order; /* of the stencil, if there is no fit */
    bool settled;
    fit *polynomial;
} patch;

/* A tile has one patch for each of the rings that meet it. */
typedef struct tile_patches {
    uint32_t first_patch;
    uint8_t first_ring, count;
} tile_patches;

typedef struct tiling {
    kept_sampling kept;
    lattice grid;
    long across, up;
    tile_patches *tiles;
    patch *patches;
    size_t patch_count;
} tiling;

static box tile_box(const tiling *t, long column, long row)
{
    long left = column * TILE_CELLS, bottom = row * TILE_CELLS;
    return (box){left, bottom, column + 1 < t->across ? left + TILE_CELLS : t->grid.columns - 1,
                 row + 1 < t->up ? bottom + TILE_CELLS : t->grid.rows - 1};
}

static long tile_index(double position, long count)
{
    double index = position / TILE_CELLS;
    return index >= (double)count ? count - 1 : index > 0 ? (long)index : 0;
}

static int tiling_sample(void *data, size_t count, const double complex *z, double complex *q)
{
    const tiling *t = data;
    for (size_t i = 0; i < count; i++) {
        double complex position = lattice_position(&t->grid, z[i]);
        long column = tile_index(creal(position), t->across), row = tile_index(cimag(position), t->up);
        tile_patches tile = t->tiles[row * t->across + column];
        if (tile.count == 0) {
            q[i] = 0;
            continue;
        }
        size_t index = 0;
        while (index + 1 < tile.count && modulus(z[i]) > t->kept.breaks[tile.first_ring + index])
            index++;
        const patch *found = &t->patches[tile.first_patch + index];
        q[i] = found->polynomial != NULL
                   ? fit_value(found->polynomial, position)
                   : stencil_value(&t->grid, tile_box(t, column, row), found->order, z[i]);
    }
    return 0;
}

static void tiling_destroy(void *data)
{
    tiling *t = data;
    for (size_t i = 0; t->patches != NULL && i < t->patch_count; i++)
        free(t->patches[i].polynomial);
    free(t->patches);
    free(t->tiles);
    free(t);
}

static void assign_patches(tiling *t)
{
    const samples_request *disk = &t->kept.data.disk;
    for (long i = 0; i < t->across * t->up; i++) {
        annulus radii = box_radii(&t->grid, tile_box(t, i % t->across, i / t->across));
        if (radii.inner > disk->radius + 1e-6 * t->kept.data.step)
            continue; /* the margin keeps a tile that a rounded point of the rim may fall in */
        size_t first = ring_containing(disk, radii.inner), last = ring_containing(disk, radii.outer);
        t->tiles[i] = (tile_patches){(uint32_t)t->patch_count, (uint8_t)first, (uint8_t)(last - first + 1)};
        t->patch_count += t->tiles[i].count;
    }
}

/* Fits are dear and serve a narrow band, so they need not reach rounding, nor do much better than the
 * mean error that is already certain. */
static double fit_target(const sampling *data, double certain_error)
{
    double narrowness = fmax(data->disk.radius / data->step / 6, 12);
    double rounding = sampling_floor(data, data->mean);
    return fmax(fmax(narrowness * 8 * DBL_EPSILON * data->mean, 4 * rounding), certain_error / 2);
}

/* Adds the patch's share to *mean_error, unless it needs a fit and may not make one yet. */
static dbar_code settle_patch(const lattice *grid, box tile, size_t ring, bool may_fit, patch *out,
                              double *mean_error)
{
    const samples_request *disk = &grid->data->disk;
    stencil_choice stencil = stencil_choose(grid, tile, ring);
    double error = stencil.error, target = fit_target(grid->data, *mean_error);
    if (stencil.cramped && stencil.order < UNBEATEN_ORDER && stencil.error > target) {
        if (!may_fit)
            return DBAR_OK;
        TRY(fit_create(grid, tile, ring, target, &out->polynomial, &error));
    }
    if (stencil.error < error) {
        free(out->polynomial);
        out->polynomial = NULL;
        error = stencil.error;
    }
    out->order = stencil.order;
    out->settled = true;
    *mean_error +=
        error * box_area_in(grid, tile, ring_bounds(disk, ring)) / (M_PI * disk->radius * disk->radius);
    if (!isfinite(*mean_error))
        return FAIL(DBAR_ERROR_INPUT, "the samples just outside the disk are too large; set them to NaN");
    return DBAR_OK;
}

static dbar_code settle_patches(tiling *t, bool may_fit, double *mean_error)
{
    for (long i = 0; i < t->across * t->up; i++) {
        patch *patches = t->patches + t->tiles[i].first_patch;
        for (size_t j = 0; j < t->tiles[i].count; j++)
            if (!patches[j].settled)
                TRY(settle_patch(&t->grid, tile_box(t, i % t->across, i / t->across),
                                 t->tiles[i].first_ring + j, may_fit, &patches[j], mean_error));
    }
    return DBAR_OK;
}

dbar_code cartesian_interpolant(const sampling *data, source *out)
{
    tiling *t = calloc(1, sizeof *t);
    if (t == NULL)
        return FAIL_MEMORY();
    *out = (source){.sample = tiling_sample, .destroy = tiling_destroy, .data = t};
    const samples *set = data->set;
    sampling_keep(data, &t->kept);
    t->grid = (lattice){.data = &t->kept.data,
                        .columns = (long)set->columns,
                        .rows = (long)set->rows,
                        .x0 = set->x[0],
                        .y0 = set->y[0],
                        .x_step = axis_step(set->x, set->columns),
                        .y_step = axis_step(set->y, set->rows)};
    lagrange_prepare(&t->grid.rules);
    t->across = (t->grid.columns - 2) / TILE_CELLS + 1;
    t->up = (t->grid.rows - 2) / TILE_CELLS + 1;
    t->tiles = calloc((size_t)(t->across * t->up), sizeof *t->tiles);
    if (t->tiles == NULL)
        return FAIL_MEMORY();
    assign_patches(t);
    t->patches = calloc(t->patch_count + 1, sizeof *t->patches);
    if (t->patches == NULL)
        return FAIL_MEMORY();
    double mean_error = 0;
    TRY(settle_patches(t, false, &mean_error));
    TRY(settle_patches(t, true, &mean_error));
    out->noise = cartesian_samples_margin * mean_error;
    return DBAR_OK;
}
