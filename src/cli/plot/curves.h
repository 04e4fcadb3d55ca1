/* A figure of curves, in one chart or in two above each other. A curve keeps the lowest and the highest
 * point of each pixel's width, so its envelope is exact however many points it has, and in whatever order. */
#ifndef DBAR_CLI_PLOT_CURVES_H
#define DBAR_CLI_PLOT_CURVES_H

#include "cli/plot/scale.h"

enum { CURVE_BINS = 860, MOST_CURVES = 6 };

typedef struct curve_bin {
    bool used, not_finite, gap;
    double low[2], high[2]; /* x and y */
} curve_bin;

typedef struct curve {
    const char *name;
    aspect part;
    int chart;
    bool is_guide; /* drawn thin and dashed, and the axis need not hold it */
    curve_bin bin[CURVE_BINS];
} curve;

/* Large; it comes from calloc. */
typedef struct curve_set {
    range x;
    char x_label[160], y_label[2][80];
    bool guides_fill;        /* they oscillate too fast to follow, so they are a pale band behind the rest */
    bool in_sequence;        /* the curves are successive times, and are coloured so */
    const range *fixed_span; /* if not NULL, the y axis is for this and not for the curves' values */
    const char *caption;     /* NULL, or text above the left corner */
    int count;
    curve item[MOST_CURVES];
} curve_set;

curve *curves_add(curve_set *set, const char *name, aspect part, int chart);
void curve_offer(const curve_set *set, curve *line, double x, double complex value);

/* The line is not drawn across x. */
void curve_interrupt(const curve_set *set, curve *line, double x);

void curves_draw(const curve_set *set, figure *sheet);

#endif
