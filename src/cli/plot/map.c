/* Values over the plane: grids, polar grids, their shards, and scattered points. */
#include "base/error.h"
#include "cli/plot/pictures.h"

/* In a map of errors or codes, a cell is this many pixels wide, so that a single bad one is seen. */
enum { VERDICT_PIXELS = 3, LARGEST_DOT_PIXELS = 7 };

typedef struct map {
    const layer_set *layers;
    pane_set panes;
    int dot; /* the radius of a scattered point, in cells */
} map;

/* Square, so that the aspect is equal. */
static raster frame_points(const point_set *points, const region *where, int side)
{
    double half = points->extent, x = 0, y = 0;
    if (points->kind == POINTS_GRID) {
        half += points->extent / (double)(points->rows - 1);
        side = raster_side(points->rows, side);
    } else if (points->kind == POINTS_POLAR) {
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
    return index > 0 && shown[-1].source == shown->source && shown[-1].frame == shown->frame;
}

static dbar_code paint_block(void *data, const table_reader *reader, const block *part)
{
    const map *self = data;
    for (int i = 0; i < self->layers->count; i++) {
        const layer *shown = &self->layers->item[i];
        const raster *image = &self->panes.item[i].image;
        if (shown->frame != part->frame || shares_raster(self->layers, i))
            continue;
        /* Where a value has less than a cell, a failure is enlarged to catch the eye. */
        bool enlarges = shown->part == ASPECT_STATUS &&
                        reader->layout.points.count > (uint64_t)image->rows * image->columns;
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
static bool nearest_node(const point_set *points, double complex place, double complex *node)
{
    double last = (double)(points->rows - 1);
    uint64_t row, column;
    place /= points->extent;
    if (points->kind == POINTS_GRID) {
        row = llround(0.5 * last * (cimag(place) + 1));
        column = llround(0.5 * last * (creal(place) + 1));
    } else if (cabs(place) <= 1) {
        row = llround(last * cabs(place));
        column = llround((double)points->columns * (1 + carg(place) / (2 * M_PI))) % points->columns;
    } else {
        return false;
    }
    uint64_t index = row * points->columns + column - points->first; /* wraps round if it is too small */
    if (index >= points->count)
        return false;
    *node = points_at(points, index);
    return true;
}

/* Where the table is coarser than the raster, a cell takes the value of the nearest node. */
static void fill_between_nodes(const point_set *points, const raster *image)
{
    for (int row = 0; row < image->rows; row++)
        for (int column = 0; column < image->columns; column++) {
            cell *place = &image->cells[row * image->columns + column];
            double complex node;
            if (place->weight < 0 && nearest_node(points, raster_centre(image, column, row), &node))
                *place = *raster_cell(image, node);
        }
}

static dbar_code paint(map *self, const table_reader *reader, const region *where)
{
    const layer_set *layers = self->layers;
    const point_set *points = &reader->layout.points;
    int pixels = column_formats[layers->item[0].source].type == CELL_COMPLEX ? 1 : VERDICT_PIXELS;
    int side = panes_side(layers->count) / pixels;
    if (!where->is_lattice)
        self->dot = (int)fmin(0.7 * side / sqrt((double)points->count), (double)LARGEST_DOT_PIXELS / pixels);
    for (int i = 0; i < layers->count; i++) {
        const layer *shown = &layers->item[i];
        pane *one = &self->panes.item[self->panes.count++];
        /* The root brings out the decaying rings of R. */
        one->part = shown->source == COLUMN_R && shown->part == ASPECT_MODULUS ? ASPECT_ROOT : shown->part;
        snprintf(one->title, sizeof one->title, "%s%s%s", shown->name, *shown->time ? " at " : "",
                 shown->time);
        one->image = shares_raster(layers, i) ? one[-1].image : frame_points(points, where, side);
        if (!one->image.cells)
            TRY(raster_allocate(&one->image));
    }
    TRY(layers_visit(layers, reader, paint_block, self));
    for (int i = 0; where->is_lattice && i < layers->count; i++)
        fill_between_nodes(points, &self->panes.item[i].image);
    return DBAR_OK;
}

dbar_code draw_map(const table_reader *reader, const region *where, const layer_set *layers, figure *sheet)
{
    map self = {layers,
                {.x_label = region_axis_label(reader, false),
                 .y_label = region_axis_label(reader, true),
                 .common_scale = reader->layout.frames > 0}};
    dbar_code code = paint(&self, reader, where);
    if (!code)
        panes_draw(&self.panes, sheet);
    panes_free(&self.panes);
    return code;
}
