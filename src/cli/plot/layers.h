/* What a view shows of a table. A layer is a pane of a map, or a curve of a cut. */
#ifndef DBAR_CLI_PLOT_LAYERS_H
#define DBAR_CLI_PLOT_LAYERS_H

#include "cli/blocks.h"
#include "cli/plot/panes.h"

typedef enum view {
    VIEW_VALUES,
    VIEW_MODULUS,
    VIEW_PHASE,
    VIEW_PSI,
    VIEW_ERROR,
    VIEW_STATUS,
    VIEW_METHOD,
    VIEW_CONDITION,
    VIEW_COEFFICIENTS, /* these two show no column, and have no layers */
    VIEW_HISTORY
} view;

typedef struct layer {
    column source;
    size_t frame;
    aspect part;
    int chart;               /* of a cut: 0 is the upper one */
    char name[32], time[40]; /* the latter is "" without a time axis */
} layer;

typedef struct layer_set {
    int count;
    layer item[MOST_PANES];
} layer_set;

/* Refuses a view whose column the file lacks. */
dbar_code layers_choose(const table_reader *reader, view wanted, bool on_line, layer_set *layers);

/* As blocks_visit, but reads only the layers' columns. */
dbar_code layers_visit(const layer_set *layers, const table_reader *reader, block_visitor visit, void *data);

static inline double complex layer_value(const layer *shown, const block *part, size_t index)
{
    const void *cells = part->cells[shown->source];
    cell_type type = column_formats[shown->source].type;
    return type == CELL_COMPLEX ? ((const double complex *)cells)[index]
           : type == CELL_REAL  ? ((const double *)cells)[index]
                                : ((const uint8_t *)cells)[index];
}

#endif
