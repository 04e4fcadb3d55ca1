/* Values over the plane: grids, polar grids, their shards, and scattered points. */
#include "base/error.h"
#include "cli/plot/pictures.h"

/* In a map of errors or codes, a cell is this many pixels wide, so that a single bad one is seen. */
enum { DIAGNOSTIC_PIXELS = 3, LARGEST_DOT_PIXELS = 7 };

typedef struct map {
    const layer_set *layers;
    pane_set panes;
    int dot; /* the radius of a scattered point, in cells */
} map;

/* Square, so that the aspect is equal. */
static raster enclosing_raster(const dbar_points *points, const region *where, int side)
{
    double half = points->extent, x = 0, y = 0;
    if (points->kind == DBAR_POINTS_GRID) {
        half += points->extent / (double)(points->rows - 1);
        side = raster_side(points->rows, side);
    } else if (points->kind == DBAR_POINTS_POLAR) {
        /* An odd side and an irrational margin keep the nodes off the cells' borders, where the file's points
         * and those computed here could round to different cells. */
        half *= 1 + M_SQRT2 / 100;
        side -= 1 - side % 2;
    } else {
        x = 0.5 * (where->x.low + where->x.high);
        y = 0.5 * (where->y.low + where->y.high);
        half = 0.54 * fmax(where->x.high - where->x.low, where->y.high - where->y.low);
        half = fmax(half, 1e-9 * fmax(fabs(x), fabs(y)));
    }
    return (raster){{x - half, x + half}, {y - half, y + half}, side, side};
}

/* The modulus and the phase of a column come from one raster. */
static bool shares_raster(const layer_set *layers, int index)
{
    const layer *shown = &layers->item[index];
    return index > 0 && shown[-1].column == shown->column && shown[-1].frame == shown->frame;
}

static dbar_code paint_block(void *data, const table_file *file, const block *part)
{
    const map *self = data;
    for (int i = 0; i < self->layers->count; i++) {
        const layer *shown = &self->layers->item[i];
        const raster *image = &self->panes.item[i].image;
        if (shown->frame != part->frame || shares_raster(self->layers, i))
            continue;
        /* Where a value has less than a cell, a failure is enlarged to catch the eye. */
        bool enlarges = shown->part == ASPECT_STATUS && file->count > (uint64_t)image->rows * image->columns;
        for (size_t j = 0; j < part->count; j++) {
            double complex value = layer_value(shown, part, j);
            cell *place = raster_cell(image, part->points[j]);
            if (self->dot > 0)
                raster_dot(image, part->points[j], self->dot, value);
            else if (enlarges && creal(value) > creal(place->value))
                raster_dot(image, part->points[j], 1, value);
            else
                cell_offer(place, value);
        }
    }
    return DBAR_OK;
}

/* False outside the disk of a polar grid, and where the node belongs to another shard. */
static bool nearest_node(const table_file *file, double complex place, double complex *node)
{
    const dbar_points *points = file->points;
    double last = (double)(points->rows - 1);
    uint64_t row, column;
    place /= points->extent;
    if (points->kind == DBAR_POINTS_GRID) {
        row = llround(0.5 * last * (cimag(place) + 1));
        column = llround(0.5 * last * (creal(place) + 1));
        *node = points->extent * CMPLX((2 * (double)column - last) / last, (2 * (double)row - last) / last);
    } else if (cabs(place) <= 1) {
        row = llround(last * cabs(place));
        column = llround((double)points->columns * (1 + carg(place) / (2 * M_PI))) % points->columns;
        *node = points->extent * ((double)row / last) * unit_root((int64_t)column, (int64_t)points->columns);
    } else {
        return false;
    }
    uint64_t index = row * points->columns + column - file->first; /* wraps round if it is too small */
    return index < file->count;
}

/* Where the table is coarser than the raster, a cell takes the value of the nearest node. */
static void fill_between_nodes(const table_file *file, const raster *image)
{
    for (int row = 0; row < image->rows; row++)
        for (int column = 0; column < image->columns; column++) {
            cell *place = &image->cells[row * image->columns + column];
            double complex node;
            if (place->weight < 0 && nearest_node(file, raster_centre(image, column, row), &node))
                *place = *raster_cell(image, node);
        }
}

static dbar_code paint(map *self, const table_file *file, const region *where)
{
    const layer_set *layers = self->layers;
    int pixels = layers->item[0].type == DBAR_TYPE_COMPLEX ? 1 : DIAGNOSTIC_PIXELS;
    int side = panes_side(layers->count) / pixels;
    if (!where->is_lattice)
        self->dot = (int)fmin(0.7 * side / sqrt((double)file->count), (double)LARGEST_DOT_PIXELS / pixels);
    for (int i = 0; i < layers->count; i++) {
        const layer *shown = &layers->item[i];
        pane *one = &self->panes.item[self->panes.count++];
        /* The root brings out the decaying rings of R. */
        one->part = layers->shows_reflection && shown->part == ASPECT_MODULUS ? ASPECT_ROOT : shown->part;
        snprintf(one->title, sizeof one->title, "%s%s%s", shown->name, *shown->time ? " at " : "",
                 shown->time);
        one->image = shares_raster(layers, i) ? one[-1].image : enclosing_raster(file->points, where, side);
        if (!one->image.cells)
            TRY(raster_allocate(&one->image));
    }
    TRY(layers_visit(file, layers, paint_block, self));
    for (int i = 0; where->is_lattice && i < layers->count; i++)
        fill_between_nodes(file, &self->panes.item[i].image);
    return DBAR_OK;
}

dbar_code draw_map(const table_file *file, const region *where, const layer_set *layers, figure *sheet)
{
    map self = {layers,
                {.x_label = region_axis_label(file, false),
                 .y_label = region_axis_label(file, true),
                 .common_scale = file->frames > 0,
                 .fixed_span = layers->animated ? &layers->all_frames : NULL}};
    dbar_code code = paint(&self, file, where);
    if (!code)
        panes_draw(&self.panes, sheet);
    panes_free(&self.panes);
    return code;
}
