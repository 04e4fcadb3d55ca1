/* The Chebyshev-Fourier coefficients of the CGO solutions, ring by ring. */
#include <hdf5_hl.h>
#include <stdlib.h>

#include "base/error.h"
#include "cli/plot/pictures.h"
#include "text/quote.h"

/* Anything further below the largest coefficient is rounding noise. */
static const double decades_shown = 18;

typedef struct object_name {
    char text[64];
} object_name;

static object_name ring_name(size_t ring, const char *member)
{
    object_name name;
    snprintf(name.text, sizeof name.text, "coefficients/ring%zu%s", ring, member);
    return name;
}

static dbar_code unreadable(const table_reader *reader, const char *name)
{
    return FAIL(DBAR_ERROR_INPUT,
                "cannot read '%s' in %s; write the file again with dbar solve --coefficients", name,
                quote_name(reader->path).text);
}

/* Each row of the array is a mode n. The raster has n across, and the degree upwards. */
static dbar_code paint_modes(const table_reader *reader, const char *name, const point_set *shape,
                             const raster *image)
{
    table_layout array = {.points = *shape};
    uint64_t most = table_block_points(&array);
    double complex *values = malloc(most * sizeof *values);
    dbar_code code = values ? DBAR_OK : FAIL_MEMORY();
    for (uint64_t first = 0; !code && first < shape->count; first += most) {
        uint64_t count = MIN(most, shape->count - first);
        if (!table_transfer(reader->file, &array, name, CELL_COMPLEX, 0, first, count, values, NULL))
            code = unreadable(reader, name);
        for (uint64_t i = 0; !code && i < count; i++) {
            uint64_t mode = (first + i) / shape->columns, degree = (first + i) % shape->columns;
            cell_offer(raster_cell(image, CMPLX(image->x.low + 0.5 + (double)mode, degree)), values[i]);
        }
    }
    free(values);
    return code;
}

static dbar_code read_field(const table_reader *reader, const char *name, int side, raster *image)
{
    int rank = 0;
    hsize_t size[2];
    point_set shape; /* any plane of rows and columns moves in blocks as a table does */
    if (H5LTget_dataset_ndims(reader->file, name, &rank) < 0 || rank != 2 ||
        H5LTget_dataset_info(reader->file, name, size, NULL, NULL) < 0 ||
        points_polar(size[0], size[1], 1, &shape) != DBAR_OK)
        return unreadable(reader, name);
    double half = 0.5 * (double)shape.rows;
    *image = (raster){{-half, half},
                      {-0.5, (double)shape.columns - 0.5},
                      raster_side(shape.rows, side),
                      raster_side(shape.columns, side)};
    TRY(raster_allocate(image));
    TRY(paint_modes(reader, name, &shape, image));
    for (int row = 0; row < image->rows; row++)
        for (int column = 0; column < image->columns; column++) {
            cell *place = &image->cells[row * image->columns + column];
            double complex centre = raster_centre(image, column, row);
            if (place->weight < 0)
                *place = *raster_cell(image, CMPLX(round(creal(centre)), round(cimag(centre))));
        }
    return DBAR_OK;
}

static dbar_code add_ring(const table_reader *reader, size_t ring, int side, pane_set *panes)
{
    attributes radii = {0};
    hid_t group = H5Gopen2(reader->file, ring_name(ring, "").text, H5P_DEFAULT);
    dbar_code code = attributes_read(group, &radii) ? DBAR_OK : unreadable(reader, ring_name(ring, "").text);
    H5Gclose(group);
    for (int field = 1; !code && field <= 2; field++) {
        pane *one = &panes->item[panes->count++];
        one->part = ASPECT_DECADES;
        snprintf(one->title, sizeof one->title, "|coefficients| of Φ_%d, %.3g ≤ r ≤ %.3g", field,
                 attributes_number(&radii, "inner", 0), attributes_number(&radii, "outer", 0));
        code = read_field(reader, ring_name(ring, field == 1 ? "/Phi1" : "/Phi2").text, side, &one->image);
    }
    attributes_free(&radii);
    return code;
}

static dbar_code add_rings(const table_reader *reader, pane_set *panes)
{
    size_t rings = 0;
    while (H5Lexists(reader->file, ring_name(rings, "").text, H5P_DEFAULT) > 0)
        rings++;
    if (rings == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s has no spectral coefficients; write them with dbar solve --coefficients",
                    quote_name(reader->path).text);
    size_t shown = MIN(rings, MOST_PANES / 2);
    for (size_t i = 0; i < shown; i++)
        TRY(add_ring(reader, panes_pick(i, rings, shown), panes_side(2 * (int)shown), panes));
    return DBAR_OK;
}

dbar_code draw_coefficients(const table_reader *reader, figure *sheet)
{
    pane_set panes = {.x_label = "Fourier mode n",
                      .y_label = "Chebyshev degree",
                      .common_scale = true,
                      .depth = decades_shown};
    dbar_code code;
    HDF5_QUIETLY(code = add_rings(reader, &panes));
    if (!code)
        panes_draw(&panes, sheet);
    panes_free(&panes);
    return code;
}
