#include "cli/plot/layers.h"

#include <string.h>

#include "base/error.h"
#include "text/quote.h"

/* More curves than this cannot be told apart. */
enum { MOST_FRAMES_ON_LINE = 6 };

/* The datasets that a view shows, one or two. */
typedef struct dataset_names {
    const char *name[2], *symbol[2];
} dataset_names;

static const dataset_names *datasets_of(const table_file *file, view wanted)
{
    static const dataset_names reflection = {{"R"}, {"R"}}, potential = {{"q"}, {"q"}};
    static const dataset_names solution = {{"Phi1", "Phi2"}, {"Φ_1", "Φ_2"}};
    static const dataset_names of_view[] = {[VIEW_PSI] = {{"psi1", "psi2"}, {"ψ_1", "ψ_2"}},
                                            [VIEW_ERROR] = {{"error"}, {"error estimate"}},
                                            [VIEW_STATUS] = {{"status"}, {"status"}},
                                            [VIEW_METHOD] = {{"method"}, {"method"}},
                                            [VIEW_CONDITION] = {{"condition"}, {"condition"}}};
    if (wanted >= VIEW_PSI)
        return &of_view[wanted];
    if (file->in_k)
        return &reflection;
    return strcmp(table_file_text(file, "content"), "potential") == 0 ? &potential : &solution;
}

static layer *add(layer_set *layers, const dataset_names *names, int column, aspect part, int chart)
{
    const char *before = part == ASPECT_PHASE       ? "arg "
                         : part == ASPECT_REAL      ? "Re "
                         : part == ASPECT_IMAGINARY ? "Im "
                                                    : "";
    dbar_type type = (dbar_type)layers->columns.item[column]->type;
    const char *bar = !*before && type == DBAR_TYPE_COMPLEX ? "|" : "";
    layer *added = &layers->item[layers->count++];
    *added = (layer){column, type, .part = part, .chart = chart};
    snprintf(added->name, sizeof added->name, "%s%s%s%s", before, bar, names->symbol[column], bar);
    return added;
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

static void show_frame(const table_file *file, size_t frame, layer *shown)
{
    shown->frame = frame;
    snprintf(shown->time, sizeof shown->time, "t = %g", file->times[frame]);
}

static void add_frames(const table_file *file, const dataset_names *names, aspect part, size_t most,
                       layer_set *layers)
{
    for (size_t i = 0; i < MIN(file->frames, most); i++)
        show_frame(file, panes_pick(i, file->frames, most), add(layers, names, 0, part, 0));
}

dbar_code layers_choose(const table_file *file, view wanted, bool on_line, layer_set *layers)
{
    const dataset_names *names = datasets_of(file, wanted);
    int columns = names->name[1] ? 2 : 1;
    *layers = (layer_set){.columns.count = columns, .shows_reflection = file->in_k && wanted < VIEW_PSI};
    for (int i = 0; i < columns; i++)
        if (!(layers->columns.item[i] = dbar_table_dataset(file->table, names->name[i])))
            return FAIL(DBAR_ERROR_INPUT, "%s has no %s", quote_name(file->path).text,
                        wanted == VIEW_PSI ? "psi; write it with dbar solve --psi"
                                           : "condition; only a run with --sigma -1 records it");
    if (file->frames > 0) {
        add_frames(file, names, main_aspect(wanted), on_line ? MOST_FRAMES_ON_LINE : MOST_PANES, layers);
        return DBAR_OK;
    }
    for (int i = 0; i < columns; i++) {
        if (on_line && wanted == VIEW_VALUES) {
            add(layers, names, i, ASPECT_REAL, i);
            add(layers, names, i, ASPECT_IMAGINARY, i);
            if (columns == 1)
                add(layers, names, i, ASPECT_DECADES, 1);
            continue;
        }
        add(layers, names, i, main_aspect(wanted), i);
        if (!on_line && (wanted == VIEW_VALUES || wanted == VIEW_PSI))
            add(layers, names, i, ASPECT_PHASE, i);
    }
    return DBAR_OK;
}

void layers_animate(const table_file *file, size_t frame, layer_set *layers)
{
    layers->count = 1;
    layers->animated = true;
    show_frame(file, frame, layers->item);
}

dbar_code layers_visit(const table_file *file, const layer_set *layers, block_visitor visit, void *data)
{
    if (!layers->animated)
        return blocks_visit(file, &layers->columns, visit, data);
    return blocks_visit_frames(file, &layers->columns, layers->item[0].frame, 1, visit, data);
}
