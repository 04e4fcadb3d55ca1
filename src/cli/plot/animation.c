#include "cli/plot/animation.h"

#include <stdlib.h>

#include "base/error.h"
#include "cli/plot/gif.h"
#include "cli/plot/pictures.h"

/* gnuplot's data and pictures lie in memory, so it draws a batch of frames at a time. A batch is large enough
 * that starting gnuplot costs little beside it. */
enum { BATCH_BYTES = 16 << 20, BATCH_FRAMES = 50 };

typedef struct moment {
    double time;
    size_t frame;
} moment;

typedef struct animation {
    const table_file *file;
    const region *where;
    layer_set layers; /* one, which shows each frame in turn */
    bool has_log_of_zero;
    moment *order;
    size_t drawn;
} animation;

/* Equal times keep the order of the file. */
static int compare_moments(const void *left, const void *right)
{
    const moment *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->frame > b->frame) - (a->frame < b->frame);
}

static dbar_code sort_frames(animation *self)
{
    const table_file *file = self->file;
    if (!(self->order = malloc(file->frames * sizeof *self->order)))
        return FAIL_MEMORY();
    for (size_t i = 0; i < file->frames; i++)
        self->order[i] = (moment){isnan(file->times[i]) ? INFINITY : file->times[i], i};
    qsort(self->order, file->frames, sizeof *self->order, compare_moments);
    return DBAR_OK;
}

static dbar_code measure_block(void *data, const table_file *file, const block *part)
{
    (void)file;
    animation *self = data;
    const layer *shown = self->layers.item;
    for (size_t i = 0; i < part->count; i++) {
        double value = aspect_of(shown->part, layer_value(shown, part, i));
        range_include(&self->layers.all_frames, value);
        self->has_log_of_zero = self->has_log_of_zero || isinf(value);
    }
    return DBAR_OK;
}

static dbar_code find_scale(animation *self)
{
    self->layers.all_frames = RANGE_EMPTY;
    TRY(blocks_visit(self->file, &self->layers.columns, measure_block, self));
    if (self->has_log_of_zero && !self->where->is_line) /* as in raster_measure */
        self->layers.all_frames.low -= 1;
    return DBAR_OK;
}

static dbar_code draw_batch(animation *self, figure *sheet, FILE *out)
{
    TRY(gnuplot_open(&sheet->program));
    size_t first = self->drawn, end = MIN(self->file->frames, first + BATCH_FRAMES);
    while (self->drawn < end && ftell(sheet->program.stream[STREAM_DATA]) < BATCH_BYTES) {
        layers_animate(self->file, self->order[self->drawn++].frame, &self->layers);
        TRY((self->where->is_line ? draw_section : draw_map)(self->file, self->where, &self->layers, sheet));
    }
    TRY(figure_render(sheet));
    return gif_append(out, sheet->program.stream[STREAM_PICTURE], self->drawn - first);
}

dbar_code animation_write(const table_file *file, const region *where, view wanted, const figure *blank,
                          FILE *out)
{
    animation self = {file, where};
    TRY(layers_choose(file, wanted, where->is_line, &self.layers));
    TRY(find_scale(&self));
    dbar_code code = sort_frames(&self);
    while (!code && self.drawn < file->frames) {
        figure sheet = *blank;
        code = draw_batch(&self, &sheet, out);
        gnuplot_close(&sheet.program);
    }
    free(self.order);
    return code ? code : gif_finish(out);
}
