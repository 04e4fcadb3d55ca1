/* Values along a line, with the asymptotic formula over R; and the history of an iteration. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/plot/curves.h"
#include "cli/plot/formula.h"
#include "cli/plot/pictures.h"
#include "text/quote.h"

typedef struct cut {
    const region *where;
    const layer_set *layers;
    curve_set *curves; /* the layers' come first */
    formula leading;
    curve *remainder; /* NULL without the formula */
} cut;

static dbar_code trace_block(void *data, const table_reader *reader, const block *part)
{
    (void)reader;
    const cut *self = data;
    const layer *layers = self->layers->item;
    for (size_t j = 0; j < part->count; j++) {
        double x = region_abscissa(self->where, part->points[j]);
        double complex expected;
        for (int i = 0; i < self->layers->count; i++)
            if (layers[i].frame == part->frame)
                curve_offer(self->curves, &self->curves->item[i], x, layer_value(&layers[i], part, j));
        if (self->remainder && formula_value(&self->leading, part->points[j], &expected))
            curve_offer(self->curves, self->remainder, x, layer_value(layers, part, j) - expected);
    }
    return DBAR_OK;
}

/* On points of its own, since the table's may be too few to follow the oscillation. */
static void trace_formula(cut *self)
{
    curve *real = curves_add(self->curves, "Re asymptotic", ASPECT_REAL, 0);
    curve *imaginary = curves_add(self->curves, "Im asymptotic", ASPECT_IMAGINARY, 0);
    self->remainder = curves_add(self->curves, "|R - asymptotic|", ASPECT_DECADES, 1);
    real->is_guide = imaginary->is_guide = true;
    double complex from = self->where->from, way = self->where->to - from, value;
    double periods = cabs(way) * dbar_potential_radius(self->leading.potential) / M_PI;
    self->curves->guides_fill = 8 * periods > CURVE_BINS;
    int steps = (int)fmin(CURVE_BINS + 32 * periods, 128 * CURVE_BINS);
    for (int step = 0; step <= steps; step++) {
        double complex k = from + way * step / steps;
        double x = region_abscissa(self->where, k);
        if (formula_value(&self->leading, k, &value)) {
            curve_offer(self->curves, real, x, value);
            curve_offer(self->curves, imaginary, x, value);
        } else {
            curve_interrupt(self->curves, real, x);
            curve_interrupt(self->curves, imaginary, x);
            curve_interrupt(self->curves, self->remainder, x);
        }
    }
}

static void label_axes(const table_reader *reader, const cut *self)
{
    const region *where = self->where;
    curve_set *curves = self->curves;
    const char *along = region_axis_label(reader, where->steep),
               *across = region_axis_label(reader, !where->steep);
    range aside = where->steep ? where->x : where->y;
    if (aside.low == aside.high)
        snprintf(curves->x_label, sizeof curves->x_label, "%s, at %s = %g", along, across, aside.low + 0.0);
    else
        snprintf(curves->x_label, sizeof curves->x_label, "%s, on the line from %g%+gi to %g%+gi", along,
                 creal(where->from), cimag(where->from), creal(where->to), cimag(where->to));
    for (const layer *shown = self->layers->item; shown < self->layers->item + self->layers->count; shown++)
        if (shown->part != ASPECT_IMAGINARY) /* it shares a chart with the real part */
            snprintf(curves->y_label[shown->chart], sizeof curves->y_label[0], "%s",
                     shown->name + (shown->part == ASPECT_REAL ? strlen("Re ") : 0));
}

dbar_code draw_cut(const table_reader *reader, const region *where, const layer_set *layers, figure *sheet)
{
    cut self = {where, layers, calloc(1, sizeof *self.curves)};
    if (!self.curves)
        return FAIL_MEMORY();
    self.curves->x = range_widened(where->steep ? where->y : where->x);
    self.curves->in_sequence = reader->layout.frames > 0;
    label_axes(reader, &self);
    for (const layer *shown = layers->item; shown < layers->item + layers->count; shown++)
        curves_add(self.curves, *shown->time ? shown->time : shown->name, shown->part, shown->chart);
    if (layers->item[0].source == COLUMN_R && layers->item[0].part == ASPECT_REAL &&
        formula_recover(&reader->facts, &self.leading))
        trace_formula(&self);
    dbar_code code = layers_visit(layers, reader, trace_block, &self);
    if (!code)
        curves_draw(self.curves, sheet);
    formula_free(&self.leading);
    free(self.curves);
    return code;
}

dbar_code draw_history(const table_reader *reader, figure *sheet)
{
    const attribute *residuals = attributes_find(&reader->facts, "residuals");
    if (!residuals || residuals->count == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s has no iteration history; write one with dbar solve --method iterative",
                    quote_name(reader->path).text);
    curve_set *curves = calloc(1, sizeof *curves);
    if (!curves)
        return FAIL_MEMORY();
    curves->x = (range){0, fmax(10, (double)residuals->count + 1)}; /* so that the tics are whole numbers */
    snprintf(curves->x_label, sizeof curves->x_label, "step");
    snprintf(curves->y_label[0], sizeof curves->y_label[0], "relative residual");
    curve *line = curves_add(curves, "", ASPECT_DECADES, 0);
    for (size_t i = 0; i < residuals->count; i++)
        curve_offer(curves, line, (double)i + 1, ((const double *)residuals->data)[i]);
    curves_draw(curves, sheet);
    free(curves);
    return DBAR_OK;
}
