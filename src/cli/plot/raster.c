#include "cli/plot/raster.h"

#include <stdlib.h>

#include "base/error.h"

enum { SHARP_SIDE = 200 };

static size_t cell_count(const raster *image)
{
    return (size_t)image->rows * image->columns;
}

dbar_code raster_allocate(raster *image)
{
    if (!(image->cells = malloc(cell_count(image) * sizeof *image->cells)))
        return FAIL_MEMORY();
    for (size_t i = 0; i < cell_count(image); i++)
        image->cells[i] = (cell){0, -1};
    return DBAR_OK;
}

int raster_side(uint64_t count, int limit)
{
    return count >= (uint64_t)limit ? limit : (int)count * MAX(1, MIN(limit, SHARP_SIDE) / (int)count);
}

void raster_dot(const raster *image, double complex point, int radius, double complex value)
{
    int column = range_part(image->x, image->columns, creal(point));
    int row = range_part(image->y, image->rows, cimag(point));
    for (int y = MAX(0, row - radius); y <= MIN(image->rows - 1, row + radius); y++)
        for (int x = MAX(0, column - radius); x <= MIN(image->columns - 1, column + radius); x++)
            if ((x - column) * (x - column) + (y - row) * (y - row) <= radius * (radius + 1))
                cell_offer(&image->cells[y * image->columns + x], value);
}

static double complex cell_size_of(const raster *image)
{
    return CMPLX((image->x.high - image->x.low) / image->columns,
                 (image->y.high - image->y.low) / image->rows);
}

double complex raster_centre(const raster *image, int column, int row)
{
    double complex size = cell_size_of(image);
    return CMPLX(image->x.low + (column + 0.5) * creal(size), image->y.low + (row + 0.5) * cimag(size));
}

static bool is_not_finite(const cell *place, aspect part)
{
    return place->weight >= 0 && isnan(aspect_of(part, place->value));
}

bool raster_measure(const raster *image, aspect part, range *span)
{
    bool finite = true, has_zero = false;
    for (const cell *place = image->cells; place < image->cells + cell_count(image); place++) {
        if (place->weight < 0)
            continue;
        double shown = aspect_of(part, place->value);
        range_include(span, shown);
        finite = finite && !isnan(shown);
        has_zero = has_zero || isinf(shown);
    }
    if (has_zero) /* zeros take the lowest colour of a logarithmic scale, which no other value may share */
        span->low -= 1;
    return finite;
}

static void say_array(const raster *image, figure *sheet)
{
    double complex size = cell_size_of(image), origin = raster_centre(image, 0, 0);
    figure_source(sheet);
    figure_say(sheet, " array=(%d,%d) dx=%.17e dy=%.17e origin=(%.17e,%.17e)", image->columns, image->rows,
               creal(size), cimag(size), creal(origin), cimag(origin));
}

/* A second image, clear but for the values that are not finite. */
static void draw_not_finite(const raster *image, aspect part, figure *sheet)
{
    figure_say(sheet, ", ");
    say_array(image, sheet);
    figure_say(sheet, " format='%%4uchar' using 1:2:3:4 with rgbalpha");
    for (const cell *place = image->cells; place < image->cells + cell_count(image); place++) {
        uint8_t colour[] = {NOT_FINITE_COLOUR >> 16, NOT_FINITE_COLOUR >> 8 & 255, NOT_FINITE_COLOUR & 255,
                            is_not_finite(place, part) ? 255 : 0};
        figure_store(sheet, colour, sizeof colour);
    }
}

void raster_draw(const raster *image, aspect part, range colours, figure *sheet)
{
    bool finite = true;
    say_array(image, sheet);
    figure_say(sheet, " format='%%float64' with image");
    for (const cell *place = image->cells; place < image->cells + cell_count(image); place++) {
        double shown = NAN; /* which gnuplot leaves blank */
        if (place->weight >= 0)
            shown = fmin(fmax(aspect_of(part, place->value), colours.low), colours.high);
        figure_store(sheet, &shown, sizeof shown);
        finite = finite && !is_not_finite(place, part);
    }
    if (!finite)
        draw_not_finite(image, part, sheet);
}
