#include "cli/plot/figure.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/numeric.h"
#include "text/quote.h"

/* A PDF is then about as wide as a page of text. */
static const double pixels_an_inch = 144;

dbar_code figure_choose_format(figure *sheet, const char *path)
{
    static const char *const endings[] = {
        [FIGURE_PNG] = ".png", [FIGURE_PDF] = ".pdf", [FIGURE_SVG] = ".svg", [FIGURE_GIF] = ".gif"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcasecmp(ending, endings[i]) == 0) {
            sheet->format = (figure_format)i;
            return DBAR_OK;
        }
    return FAIL(DBAR_ERROR_INPUT,
                "the name '%s' gives no format for the picture; end it in .png, .pdf or .svg, or in .gif for "
                "an animation",
                quote_name(path).text);
}

void figure_say(figure *sheet, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vfprintf(sheet->program.stream[STREAM_SCRIPT], format, values);
    va_end(values);
}

/* Every byte is an octal escape, which gnuplot decodes only after it has split the line into commands and
 * substituted back-quotes and macros. Its SVG terminal would pass "&#x" and "]]>" on as XML, so a space
 * parts them. */
static void say_verbatim(figure *sheet, const char *text)
{
    figure_say(sheet, "\"");
    for (const char *c = text; *c; c++)
        figure_say(sheet, "\\%03o%s", (unsigned char)*c,
                   strncmp(c, "&#", 2) == 0 || strncmp(c, "]>", 2) == 0 ? "\\040" : "");
    figure_say(sheet, "\" noenhanced");
}

static double across(const figure *sheet, int pixels)
{
    return (double)pixels / sheet->width;
}

static double down(const figure *sheet, int pixels)
{
    return 1 - (double)pixels / sheet->height;
}

static void set_terminal(figure *sheet, int width, int height)
{
    if (sheet->format == FIGURE_GIF) {
        sheet->program.terminals = "gif terminal";
        figure_say(
            sheet,
            "if (!strstrt(GPVAL_TERMINALS, ' gif ')) { printerr 'it cannot write a GIF'; exit status 1 }\n");
    }
    figure_say(sheet, "set encoding utf8\nset terminal ");
    if (sheet->format == FIGURE_PNG)
        figure_say(sheet, "pngcairo size %d,%d font 'sans,11'", width, height);
    else if (sheet->format == FIGURE_PDF)
        figure_say(sheet, "pdfcairo size %gin,%gin font 'sans,11' linewidth 0.5", width / pixels_an_inch,
                   height / pixels_an_inch);
    else if (sheet->format == FIGURE_GIF)
        figure_say(sheet, "gif animate delay %d loop 0 nooptimize size %d,%d font 'sans,11'", sheet->delay,
                   width, height);
    else
        figure_say(sheet, "svg size %d,%d font 'sans-serif,15'", width, height);
    figure_say(sheet, " enhanced background 'white'\n");
}

void figure_begin(figure *sheet, int width, int height)
{
    if (sheet->width > 0)
        figure_say(sheet, "unset multiplot\n");
    else
        set_terminal(sheet, width, height);
    sheet->width = width;
    sheet->height = height;
    figure_say(sheet, "set multiplot\nset tics out nomirror scale 0.6\n");
    if (sheet->format == FIGURE_SVG) /* its longer tics and lines would push the label off the sheet */
        figure_say(sheet, "set tics scale 0.3\nset xlabel offset 0,0.5\n");
    for (int line = 0; line < 2; line++) {
        figure_say(sheet, "set label ");
        say_verbatim(sheet, sheet->heading[line]);
        figure_say(sheet, " at screen 0.5,%g center textcolor '%s'\n", down(sheet, 20 + 24 * line),
                   line ? "#555555" : "black");
    }
}

dbar_code figure_render(figure *sheet)
{
    figure_say(sheet, "unset multiplot\n");
    return gnuplot_run(&sheet->program);
}

void figure_source(figure *sheet)
{
    figure_say(sheet, "'/dev/fd/%d' binary skip=%ld", STREAM_DATA, ftell(sheet->program.stream[STREAM_DATA]));
}

void figure_store(figure *sheet, const void *data, size_t bytes)
{
    fwrite(data, 1, bytes, sheet->program.stream[STREAM_DATA]);
}

void figure_place_axes(figure *sheet, area place)
{
    figure_say(sheet, "set margins at screen %g, at screen %g, at screen %g, at screen %g\n",
               across(sheet, place.left), across(sheet, place.left + place.width),
               down(sheet, place.top + place.height), down(sheet, place.top));
}

void figure_place_bar(figure *sheet, area place)
{
    figure_say(sheet, "set colorbox user origin screen %g,%g size screen %g,%g\n", across(sheet, place.left),
               down(sheet, place.top + place.height), across(sheet, place.width),
               1 - down(sheet, place.height));
}

void figure_explain_not_finite(figure *sheet)
{
    figure_say(sheet, "set label 'red: not finite' at screen %g,%g right textcolor '#%06x'\n",
               across(sheet, sheet->width - 12), down(sheet, sheet->height - 14), NOT_FINITE_COLOUR);
}

void figure_end_pane(figure *sheet)
{
    figure_say(sheet, "\nunset label\n"); /* or every pane would print them again */
}
