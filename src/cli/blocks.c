#include "cli/blocks.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static dbar_code visit_all(const table_reader *reader, block *part, block_visitor visit, void *data)
{
    const table_layout *layout = &reader->layout;
    for (part->frame = 0; part->frame < MAX(1, layout->frames); part->frame++)
        for (part->first = 0; part->first < layout->points.count; part->first += part->count) {
            part->count = MIN(table_block_points(layout), layout->points.count - part->first);
            TRY(table_read_points(reader, part->first, part->count, part->points));
            for (int c = 0; c < COLUMN_COUNT; c++)
                if (part->cells[c])
                    TRY(table_read(reader, (column)c, part->frame, part->first, part->count, part->cells[c]));
            TRY(visit(data, reader, part));
        }
    return DBAR_OK;
}

dbar_code blocks_visit(const table_reader *reader, block_visitor visit, void *data)
{
    size_t most = MIN(table_block_points(&reader->layout), reader->layout.points.count + 1);
    block part = {.points = malloc(most * sizeof *part.points)};
    dbar_code code = part.points ? DBAR_OK : FAIL_MEMORY();
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (reader->layout.has[c] && !(part.cells[c] = malloc(most * cell_size(column_formats[c].type))))
            code = FAIL_MEMORY();
    if (!code)
        code = visit_all(reader, &part, visit, data);
    for (int c = 0; c < COLUMN_COUNT; c++)
        free(part.cells[c]);
    free(part.points);
    return code;
}
