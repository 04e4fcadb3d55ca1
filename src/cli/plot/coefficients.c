/* The Chebyshev-Fourier coefficients of the CGO solutions, ring by ring. */
#include <stdlib.h>

#include "base/error.h"
#include "cli/plot/pictures.h"
#include "text/quote.h"

/* Anything further below the largest coefficient is rounding noise. */
static const double decades_shown = 18;

/* NULL after the last ring. */
static const dbar_array *ring_member(const table_file *file, size_t ring, const char *member)
{
    char name[64];
    snprintf(name, sizeof name, "coefficients/ring%zu/%s", ring, member);
    return dbar_table_dataset(file->table, name);
}

/* Each row of the array is a mode n. The raster has n across, and the degree upwards. */
static dbar_code paint_modes(const table_file *file, const dbar_array *field, const raster *image)
{
    double complex *values = malloc(BLOCK_ELEMENTS * sizeof *values);
    dbar_code code = values ? DBAR_OK : FAIL_MEMORY();
    for (uint64_t first = 0; !code && first < field->count; first += BLOCK_ELEMENTS) {
        size_t count = MIN(BLOCK_ELEMENTS, field->count - first);
        code = dbar_table_read(file->table, field, first, count, values);
        for (size_t i = 0; !code && i < count; i++) {
            uint64_t mode = (first + i) / field->shape[1], degree = (first + i) % field->shape[1];
            cell_offer(raster_cell(image, CMPLX(image->x.low + 0.5 + (double)mode, degree)), values[i]);
        }
    }
    free(values);
    return code;
}

static dbar_code read_field(const table_file *file, const dbar_array *field, int side, raster *image)
{
    uint64_t modes = field->shape[0], degrees = field->shape[1];
    double half = 0.5 * (double)modes;
    *image = (raster){
        {-half, half}, {-0.5, (double)degrees - 0.5}, raster_side(modes, side), raster_side(degrees, side)};
    TRY(raster_allocate(image));
    TRY(paint_modes(file, field, image));
    for (int row = 0; row < image->rows; row++)
        for (int column = 0; column < image->columns; column++) {
            cell *place = &image->cells[row * image->columns + column];
            double complex centre = raster_centre(image, column, row);
            if (place->weight < 0)
                *place = *raster_cell(image, CMPLX(round(creal(centre)), round(cimag(centre))));
        }
    return DBAR_OK;
}

static dbar_code add_ring(const table_file *file, size_t ring, int side, pane_set *panes)
{
    const double *inner = ring_member(file, ring, "inner")->data,
                 *outer = ring_member(file, ring, "outer")->data;
    for (int field = 1; field <= 2; field++) {
        pane *one = &panes->item[panes->count++];
        one->part = ASPECT_DECADES;
        snprintf(one->title, sizeof one->title, "|coefficients| of Φ_%d, %.3g ≤ r ≤ %.3g", field, *inner,
                 *outer);
        TRY(read_field(file, ring_member(file, ring, field == 1 ? "Phi1" : "Phi2"), side, &one->image));
    }
    return DBAR_OK;
}

static dbar_code add_rings(const table_file *file, pane_set *panes)
{
    size_t rings = 0;
    while (ring_member(file, rings, "Phi1"))
        rings++;
    if (rings == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s has no spectral coefficients; write them with dbar solve --coefficients",
                    quote_name(file->path).text);
    size_t shown = MIN(rings, MOST_PANES / 2);
    for (size_t i = 0; i < shown; i++)
        TRY(add_ring(file, panes_pick(i, rings, shown), panes_side(2 * (int)shown), panes));
    return DBAR_OK;
}

dbar_code draw_coefficients(const table_file *file, figure *sheet)
{
    pane_set panes = {.x_label = "Fourier mode n",
                      .y_label = "Chebyshev degree",
                      .common_scale = true,
                      .depth = decades_shown};
    dbar_code code = add_rings(file, &panes);
    if (!code)
        panes_draw(&panes, sheet);
    panes_free(&panes);
    return code;
}
