#include "cli/blocks.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static dbar_code visit_all(const table_file *file, const column_set *columns, size_t end_frame, block *part,
                           block_visitor visit, void *data)
{
    for (; part->frame < end_frame; part->frame++)
        for (uint64_t first = 0; first < file->count; first += part->count) {
            part->count = MIN(BLOCK_ELEMENTS, file->count - first);
            TRY(dbar_table_read(file->table, dbar_table_array(file->table, 0), first, part->count,
                                part->points));
            for (int c = 0; c < columns->count; c++)
                TRY(dbar_table_read(file->table, columns->item[c], part->frame * file->count + first,
                                    part->count, part->elements[c]));
            TRY(visit(data, file, part));
        }
    return DBAR_OK;
}

dbar_code blocks_visit_frames(const table_file *file, const column_set *columns, size_t first_frame,
                              size_t frames, block_visitor visit, void *data)
{
    size_t most = MIN(BLOCK_ELEMENTS, file->count + 1);
    block part = {first_frame, .points = malloc(most * sizeof *part.points)};
    dbar_code code = part.points ? DBAR_OK : FAIL_MEMORY();
    for (int c = 0; c < columns->count; c++)
        if (!(part.elements[c] = malloc(most * columns->item[c]->element_size)))
            code = FAIL_MEMORY();
    if (!code)
        code = visit_all(file, columns, first_frame + frames, &part, visit, data);
    for (int c = 0; c < MOST_COLUMNS; c++)
        free(part.elements[c]);
    free(part.points);
    return code;
}

dbar_code blocks_visit(const table_file *file, const column_set *columns, block_visitor visit, void *data)
{
    return blocks_visit_frames(file, columns, 0, columns->count > 0 ? MAX(1, file->frames) : 1, visit, data);
}
