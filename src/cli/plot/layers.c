#include "cli/plot/layers.h"

#include "base/error.h"
#include "text/quote.h"

/* More curves than this cannot be told apart. */
enum { MOST_FRAMES_ON_LINE = 6 };

static const char *const symbols[COLUMN_COUNT] = {[COLUMN_R] = "R",
                                                  [COLUMN_Q] = "q",
                                                  [COLUMN_PHI1] = "Φ_1",
                                                  [COLUMN_PHI2] = "Φ_2",
                                                  [COLUMN_PSI1] = "ψ_1",
                                                  [COLUMN_PSI2] = "ψ_2",
                                                  [COLUMN_ERROR] = "error estimate",
                                                  [COLUMN_STATUS] = "status",
                                                  [COLUMN_METHOD] = "method",
                                                  [COLUMN_CONDITION] = "condition"};

static layer *add(layer_set *layers, column source, aspect part, int chart)
{
    const char *before = part == ASPECT_PHASE       ? "arg "
                         : part == ASPECT_REAL      ? "Re "
                         : part == ASPECT_IMAGINARY ? "Im "
                                                    : "";
    const char *bar = !*before && column_formats[source].type == CELL_COMPLEX ? "|" : "";
    layer *added = &layers->item[layers->count++];
    *added = (layer){source, .part = part, .chart = chart};
    snprintf(added->name, sizeof added->name, "%s%s%s%s", before, bar, symbols[source], bar);
    return added;
}

static column first_column(const table_layout *layout, view wanted)
{
    static const column of_view[] = {[VIEW_PSI] = COLUMN_PSI1,
                                     [VIEW_ERROR] = COLUMN_ERROR,
                                     [VIEW_STATUS] = COLUMN_STATUS,
                                     [VIEW_METHOD] = COLUMN_METHOD,
                                     [VIEW_CONDITION] = COLUMN_CONDITION};
    static const column of_kind[] = {
        [TABLE_REFLECTION] = COLUMN_R, [TABLE_POTENTIAL] = COLUMN_Q, [TABLE_SOLUTION] = COLUMN_PHI1};
    return wanted < VIEW_PSI ? of_kind[layout->kind] : of_view[wanted];
}

/* psi grows exponentially, so its modulus too is shown in decades. */
static aspect main_aspect(view wanted)
{
    return wanted <= VIEW_MODULUS  ? ASPECT_MODULUS
           : wanted == VIEW_PHASE  ? ASPECT_PHASE
           : wanted == VIEW_STATUS ? ASPECT_STATUS
           : wanted == VIEW_METHOD ? ASPECT_METHOD
                                   : ASPECT_DECADES;
}

static void add_frames(const table_layout *layout, column source, aspect part, size_t most, layer_set *layers)
{
    for (size_t i = 0; i < MIN(layout->frames, most); i++) {
        layer *added = add(layers, source, part, 0);
        added->frame = panes_pick(i, layout->frames, most);
        snprintf(added->time, sizeof added->time, "t = %g", layout->times[added->frame]);
    }
}

dbar_code layers_choose(const table_reader *reader, view wanted, bool on_line, layer_set *layers)
{
    const table_layout *layout = &reader->layout;
    column first = first_column(layout, wanted);
    int fields = first == COLUMN_PHI1 || first == COLUMN_PSI1 ? 2 : 1;
    if (!layout->has[first] || !layout->has[first + fields - 1])
        return FAIL(DBAR_ERROR_INPUT, "%s has no %s", quote_name(reader->path).text,
                    wanted == VIEW_PSI ? "psi; write it with dbar solve --psi"
                                       : "condition; only a run with --sigma -1 records it");
    layers->count = 0;
    if (layout->frames > 0) {
        add_frames(layout, first, main_aspect(wanted), on_line ? MOST_FRAMES_ON_LINE : MOST_PANES, layers);
        return DBAR_OK;
    }
    for (int i = 0; i < fields; i++) {
        column source = (column)(first + i);
        if (on_line && wanted == VIEW_VALUES) {
            add(layers, source, ASPECT_REAL, i);
            add(layers, source, ASPECT_IMAGINARY, i);
            if (fields == 1)
                add(layers, source, ASPECT_DECADES, 1);
            continue;
        }
        add(layers, source, main_aspect(wanted), i);
        if (!on_line && (wanted == VIEW_VALUES || wanted == VIEW_PSI))
            add(layers, source, ASPECT_PHASE, i);
    }
    return DBAR_OK;
}

dbar_code layers_visit(const layer_set *layers, const table_reader *reader, block_visitor visit, void *data)
{
    table_reader narrow = *reader;
    for (int c = 0; c < COLUMN_COUNT; c++)
        narrow.layout.has[c] = false;
    for (int i = 0; i < layers->count; i++)
        narrow.layout.has[layers->item[i].source] = true;
    if (layers->count == 0) /* all frames have the same points */
        narrow.layout.frames = 0;
    return blocks_visit(&narrow, visit, data);
}
