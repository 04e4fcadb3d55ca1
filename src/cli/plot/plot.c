/* dbar plot: chooses the picture, and gives it the output's name once it is whole. */
#include <string.h>

#include "base/error.h"
#include "cli/commands.h"
#include "cli/plot/pictures.h"
#include "cli/values.h"
#include "output/lock.h"
#include "text/quote.h"

/* As much of the potential as fits over the narrowest figure. */
enum { TITLE_BYTES = 72 };

static const char *const view_names[] = {[VIEW_VALUES] = "values",
                                         [VIEW_MODULUS] = "modulus",
                                         [VIEW_PHASE] = "phase",
                                         [VIEW_PSI] = "psi",
                                         [VIEW_ERROR] = "error",
                                         [VIEW_STATUS] = "status",
                                         [VIEW_METHOD] = "method",
                                         [VIEW_CONDITION] = "condition",
                                         [VIEW_COEFFICIENTS] = "coefficients",
                                         [VIEW_HISTORY] = "history",
                                         NULL};

static void add_fact(char *line, const attributes *facts, const char *name, const char *label)
{
    double value = attributes_number(facts, name, 0), imaginary = attributes_number(facts, name, 1);
    if (isnan(value))
        return;
    snprintf(line + strlen(line), HEADING_SIZE - strlen(line), "%s%s %g", *line ? ",  " : "", label, value);
    if (fabs(imaginary) > 0)
        snprintf(line + strlen(line), HEADING_SIZE - strlen(line), "%+gi", imaginary);
}

static void write_heading(const table_reader *reader, figure *sheet)
{
    const attributes *facts = &reader->facts;
    bool inverted = reader->layout.kind == TABLE_POTENTIAL && reader->layout.frames == 0;
    const char *potential = attributes_text(facts, "potential");
    char start[TITLE_BYTES + 1];
    snprintf(start, sizeof start, "%s", potential);
    snprintf(sheet->heading[0], HEADING_SIZE, "%s %s%s",
             inverted                ? "q from"
             : reader->layout.frames ? "q(z, 0) ="
                                     : "q =",
             quote_name(start).text, strlen(potential) > TITLE_BYTES ? "..." : "");
    add_fact(sheet->heading[1], facts, "k", "k =");
    add_fact(sheet->heading[1], facts, "time", "t =");
    add_fact(sheet->heading[1], facts, "sigma", "σ =");
    add_fact(sheet->heading[1], facts, "radius", inverted ? "cut at |k| =" : "radius");
    add_fact(sheet->heading[1], facts, "tolerance", "tolerance");
}

static dbar_code draw(const table_reader *reader, view wanted, figure *sheet)
{
    write_heading(reader, sheet);
    if (wanted == VIEW_COEFFICIENTS)
        return draw_coefficients(reader, sheet);
    if (wanted == VIEW_HISTORY)
        return draw_history(reader, sheet);
    if (reader->layout.points.count == 0)
        return FAIL(DBAR_ERROR_INPUT, "%s holds no points; if it is a shard, join the shards with dbar merge",
                    quote_name(reader->path).text);
    region where;
    layer_set layers;
    TRY(region_find(reader, &where));
    TRY(layers_choose(reader, wanted, where.is_line, &layers));
    return (where.is_line ? draw_cut : draw_map)(reader, &where, &layers, sheet);
}

static dbar_code plot_into(const table_reader *reader, view wanted, const char *path, bool replace,
                           figure *sheet)
{
    output_lock held;
    dbar_code code = lock_take(path, &held);
    if (!code)
        code = gnuplot_open(&sheet->program);
    if (!code)
        code = draw(reader, wanted, sheet);
    if (!code)
        code = figure_save(sheet, held.draft);
    if (!code)
        code = lock_publish(&held, replace);
    gnuplot_close(&sheet->program);
    lock_release(&held);
    return code;
}

dbar_code command_plot(const arguments *given)
{
    const char *path = given->value[OPTION_OUTPUT];
    bool replace = given->value[OPTION_FORCE];
    int wanted = VIEW_VALUES;
    figure sheet = {0};
    if (!path)
        return FAIL(DBAR_ERROR_INPUT, "the picture needs a name; add -o OUT.png, OUT.pdf or OUT.svg");
    TRY(value_choice(given, OPTION_SHOW, view_names, &wanted));
    TRY(lock_inspect(path, replace));
    TRY(figure_choose_format(&sheet, path));
    table_reader reader;
    dbar_code code = table_open(given->files[0], &reader);
    if (!code)
        code = plot_into(&reader, (view)wanted, path, replace, &sheet);
    table_release(&reader);
    return code;
}
