#include "cli/plot/curves.h"

/* The room around a chart, in pixels. */
enum { LEFT = 128, RIGHT = 36, ABOVE = 34, BELOW = 62 };

/* Up to this many points are each marked. */
enum { MOST_MARKS = 120 };

curve *curves_add(curve_set *set, const char *name, aspect part, int chart)
{
    curve *line = &set->item[set->count++];
    line->name = name;
    line->part = part;
    line->chart = chart;
    return line;
}

void curve_offer(const curve_set *set, curve *line, double x, double complex value)
{
    curve_bin *bin = &line->bin[range_part(set->x, CURVE_BINS, x)];
    double y = aspect_of(line->part, value);
    bin->not_finite = bin->not_finite || isnan(y);
    if (!isfinite(y))
        return;
    for (int end = 0; end < 2; end++) {
        double *kept = end ? bin->high : bin->low;
        if (!bin->used || (end ? y > kept[1] : y < kept[1])) {
            kept[0] = x;
            kept[1] = y;
        }
    }
    bin->used = true;
}

void curve_interrupt(const curve_set *set, curve *line, double x)
{
    line->bin[range_part(set->x, CURVE_BINS, x)].gap = true;
}

/* Stores the points from left to right, and returns how many there are. */
static int store_points(const curve *line, figure *sheet)
{
    int count = 0;
    for (const curve_bin *bin = line->bin; bin < line->bin + CURVE_BINS; bin++) {
        bool rising = bin->low[0] <= bin->high[0];
        int points = !bin->used ? 0 : bin->low[1] == bin->high[1] ? 1 : 2;
        for (int i = 0; i < points; i++)
            figure_store(sheet, (i == 0) == rising ? bin->low : bin->high, sizeof bin->low);
        count += points;
        if ((bin->gap || bin->not_finite) && count > 0) {
            figure_store(sheet, (double[]){NAN, NAN}, sizeof bin->low);
            count++;
        }
    }
    return count;
}

static bool is_empty(const curve *line)
{
    for (int i = 0; i < CURVE_BINS; i++)
        if (line->bin[i].used)
            return false;
    return true;
}

static bool is_band(const curve_set *set, const curve *line)
{
    return line->is_guide && set->guides_fill;
}

/* order counts the curves of the chart. */
static void draw_curve(const curve_set *set, const curve *line, int order, figure *sheet)
{
    static const char *const colours[] = {"#0072b2", "#e69f00", "#000000", "#8c4a00"};
    figure_say(sheet, ", ");
    figure_source(sheet);
    int count = store_points(line, sheet);
    const char *style = is_band(set, line)           ? "lines linewidth 2"
                        : line->is_guide             ? "lines linewidth 1.2 dashtype (14,10)"
                        : aspect_is_code(line->part) ? "points pointtype 7 pointsize 0.7"
                        : count <= MOST_MARKS        ? "linespoints linewidth 1.5 pointtype 7 pointsize 0.8"
                                                     : "lines linewidth 2";
    figure_say(sheet, " record=%d format='%%2float64' using 1:2 title '%s' with %s linecolor ", count,
               line->name, style);
    if (is_band(set, line))
        figure_say(sheet, "'#c8c8c8'");
    else if (set->in_sequence)
        figure_say(sheet, "palette fraction %g", 0.9 * order / MAX(1, set->count - 1));
    else
        figure_say(sheet, "'%s'", colours[order % COUNT_OF(colours)]);
}

/* Crosses along the top of the chart. */
static void mark_not_finite(const curve_set *set, const bool *marked, double top, figure *sheet)
{
    int count = 0;
    figure_say(sheet, ", ");
    figure_source(sheet);
    for (int i = 0; i < CURVE_BINS; i++)
        if (marked[i]) {
            double point[] = {set->x.low + (i + 0.5) / CURVE_BINS * (set->x.high - set->x.low), top};
            figure_store(sheet, point, sizeof point);
            count++;
        }
    figure_say(sheet,
               " record=%d format='%%2float64' using 1:2 title 'not finite' with points pointtype 2 "
               "linewidth 2 linecolor '#%06x'",
               count, NOT_FINITE_COLOUR);
}

static void draw_chart(const curve_set *set, int chart, figure *sheet)
{
    range span = RANGE_EMPTY;
    aspect part = ASPECT_REAL;
    bool marked[CURVE_BINS] = {false}, finite = true;
    for (const curve *line = set->item; line < set->item + set->count; line++)
        for (int i = 0; line->chart == chart && !line->is_guide && i < CURVE_BINS; i++) {
            const curve_bin *bin = &line->bin[i];
            part = line->part;
            range_include(&span, bin->used ? bin->low[1] : NAN);
            range_include(&span, bin->used ? bin->high[1] : NAN);
            marked[i] = marked[i] || bin->not_finite;
            finite = finite && !bin->not_finite;
        }
    if (set->fixed_span)
        span = *set->fixed_span;
    double margin = part == ASPECT_DECADES ? 0 : 0.04 * fmax(0, span.high - span.low);
    span = scale_set_axis(sheet, "y", part, (range){span.low - margin, span.high + margin});
    /* The first item keeps the command whole when no curve has a point. */
    figure_say(sheet, "set ylabel '%s'\nplot NaN notitle", set->y_label[chart]);
    for (int behind = 1; behind >= 0; behind--) {
        int order = 0;
        for (const curve *line = set->item; line < set->item + set->count; line++) {
            if (line->chart == chart && is_band(set, line) == behind && !is_empty(line))
                draw_curve(set, line, order, sheet);
            order += line->chart == chart;
        }
    }
    if (!finite)
        mark_not_finite(set, marked, span.high - 0.02 * (span.high - span.low), sheet);
    figure_end_pane(sheet);
}

void curves_draw(const curve_set *set, figure *sheet)
{
    int charts = *set->y_label[1] ? 2 : 1, height = charts == 2 ? 290 : 460, down = ABOVE + height + BELOW;
    figure_begin(sheet, LEFT + CURVE_BINS + RIGHT, HEADING_HEIGHT + charts * down);
    scale_set_palette(sheet, ASPECT_MODULUS);
    scale_set_axis(sheet, "x", ASPECT_REAL, set->x);
    figure_say(sheet,
               "unset colorbox\nset cbrange [0:1]\nset grid linetype 1 linecolor '#e4e4e4'\nset xlabel '%s'\n"
               "set key at graph 0.5,1.02 center bottom horizontal maxrows 1 reverse Left samplen 2\n",
               set->x_label);
    if (set->caption)
        figure_say(sheet, "set label '%s' at graph 0,1.04 left\n", set->caption);
    for (int chart = 0; chart < charts; chart++) {
        figure_place_axes(sheet, (area){LEFT, HEADING_HEIGHT + chart * down + ABOVE, CURVE_BINS, height});
        draw_chart(set, chart, sheet);
    }
}
