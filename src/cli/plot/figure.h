/* A figure, as a gnuplot script and its data. Lengths are pixels of the PNG, from the top left. */
#ifndef DBAR_CLI_PLOT_FIGURE_H
#define DBAR_CLI_PLOT_FIGURE_H

#include "cli/plot/gnuplot.h"

enum { HEADING_HEIGHT = 64, HEADING_SIZE = 256 };

/* For values that are NaN or infinite. No palette has this colour. */
#define NOT_FINITE_COLOUR 0xff0000

typedef enum figure_format { FIGURE_PNG, FIGURE_PDF, FIGURE_SVG, FIGURE_GIF } figure_format;

typedef struct figure {
    gnuplot program;
    figure_format format;
    char heading[2][HEADING_SIZE]; /* the only place for users' text */
    int width, height;             /* 0 until the figure is begun */
    int delay;                     /* between the pictures of a GIF, in hundredths of a second */
} figure;

typedef struct area {
    int left, top, width, height;
} area;

/* Takes the format from the ending of the output's name. */
dbar_code figure_choose_format(figure *sheet, const char *path);

/* The panes come between these two. The height includes the heading's. A GIF may be begun again, at the same
 * size, for each further picture. */
void figure_begin(figure *sheet, int width, int height);
dbar_code figure_render(figure *sheet);

/* Adds to the script. Nothing that a user or a file supplied may pass through here, except numbers. */
void figure_say(figure *sheet, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Names a source of binary data in a plot command. The data follow through figure_store. */
void figure_source(figure *sheet);
void figure_store(figure *sheet, const void *data, size_t bytes);

/* Where the next pane's axes, or its colour bar, go. */
void figure_place_axes(figure *sheet, area place);
void figure_place_bar(figure *sheet, area place);

/* Says in a corner what NOT_FINITE_COLOUR means, when the next pane is drawn. */
void figure_explain_not_finite(figure *sheet);

/* Ends a plot command. */
void figure_end_pane(figure *sheet);

#endif
