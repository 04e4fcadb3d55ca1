/* dbar plot: chooses the picture, and gives it the output's name once it is whole. */
#include <string.h>

#include "base/error.h"
#include "cli/inspect.h"
#include "cli/plot/animation.h"
#include "cli/plot/destination.h"
#include "cli/plot/pictures.h"
#include "cli/values.h"
#include "text/quote.h"

/* As much of the potential as fits over the narrowest figure. */
enum { TITLE_BYTES = 72 };

/* A GIF counts in hundredths of a second, and browsers slow down a delay of less than two. */
static const double default_fps = 10, least_fps = 0.01, most_fps = 50;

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

static void add_attribute(char *line, const table_file *file, const char *name, const char *label)
{
    double value = table_file_number(file, name, 0), imaginary = table_file_number(file, name, 1);
    if (isnan(value))
        return;
    snprintf(line + strlen(line), HEADING_SIZE - strlen(line), "%s%s %g", *line ? ",  " : "", label, value);
    if (fabs(imaginary) > 0)
        snprintf(line + strlen(line), HEADING_SIZE - strlen(line), "%+gi", imaginary);
}

static void write_heading(const table_file *file, figure *sheet)
{
    bool inverted = strcmp(table_file_text(file, "content"), "potential") == 0 && file->frames == 0;
    const char *potential = table_file_text(file, "potential");
    char start[TITLE_BYTES + 1];
    snprintf(start, sizeof start, "%s", potential);
    snprintf(sheet->heading[0], HEADING_SIZE, "%s %s%s",
             inverted       ? "q from"
             : file->frames ? "q(z, 0) ="
                            : "q =",
             quote_name(start).text, strlen(potential) > TITLE_BYTES ? "..." : "");
    add_attribute(sheet->heading[1], file, "k", "k =");
    add_attribute(sheet->heading[1], file, "time", "t =");
    add_attribute(sheet->heading[1], file, "sigma", "σ =");
    add_attribute(sheet->heading[1], file, "radius", inverted ? "cut at |k| =" : "radius");
    add_attribute(sheet->heading[1], file, "tolerance", "tolerance");
}

static dbar_code draw(const table_file *file, view wanted, figure *sheet)
{
    write_heading(file, sheet);
    if (wanted == VIEW_COEFFICIENTS)
        return draw_coefficients(file, sheet);
    if (wanted == VIEW_HISTORY)
        return draw_history(file, sheet);
    region where;
    layer_set layers;
    TRY(region_find(file, &where));
    TRY(layers_choose(file, wanted, where.is_line, &layers));
    return (where.is_line ? draw_section : draw_map)(file, &where, &layers, sheet);
}

static dbar_code plot_into(const table_file *file, view wanted, const char *path, bool replace, figure *sheet)
{
    dbar_code code = gnuplot_open(&sheet->program);
    if (!code)
        code = draw(file, wanted, sheet);
    if (!code)
        code = figure_render(sheet);
    if (!code)
        code = destination_write(path, replace, sheet->program.stream[STREAM_PICTURE]);
    gnuplot_close(&sheet->program);
    return code;
}

static dbar_code animate_into(const table_file *file, view wanted, const char *path, bool replace,
                              figure *sheet)
{
    if (file->frames == 0 || file->in_k)
        return FAIL(
            DBAR_ERROR_INPUT,
            "%s has no times to animate; write it with dbar evolve, or end the output in .png, .pdf or .svg",
            quote_name(file->path).text);
    if (wanted >= VIEW_COEFFICIENTS)
        return FAIL(DBAR_ERROR_INPUT, "--show %s cannot be animated; it is for a file from dbar solve",
                    view_names[wanted]);
    region where;
    FILE *scratch;
    write_heading(file, sheet);
    TRY(region_find(file, &where));
    TRY(destination_scratch(path, &scratch));
    dbar_code code = animation_write(file, &where, wanted, sheet, scratch);
    if (!code)
        code = destination_write(path, replace, scratch);
    fclose(scratch);
    return code;
}

static dbar_code choose_delay(const arguments *given, figure *sheet)
{
    double fps = default_fps;
    if (given->value[OPTION_FPS] && sheet->format != FIGURE_GIF)
        return FAIL(DBAR_ERROR_INPUT,
                    "--fps is for an animation; end the output in .gif, or leave --fps out");
    TRY(value_real(given, OPTION_FPS, &fps));
    if (fps < least_fps || fps > most_fps)
        return value_refuse(given, OPTION_FPS, "a number from 0.01 to 50");
    sheet->delay = (int)lround(100 / fps);
    return DBAR_OK;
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
    TRY(destination_check(path, replace));
    TRY(figure_choose_format(&sheet, path));
    TRY(choose_delay(given, &sheet));
    table_file file;
    dbar_code code = table_file_open(given->files[0], &file);
    if (!code)
        code = (sheet.format == FIGURE_GIF ? animate_into : plot_into)(&file, (view)wanted, path, replace,
                                                                       &sheet);
    dbar_table_close(file.table);
    return code;
}
