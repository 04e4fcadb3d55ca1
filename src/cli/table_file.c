#include "cli/table_file.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

dbar_code table_file_open(const char *path, table_file *file)
{
    *file = (table_file){path};
    TRY(dbar_table_open(path, &file->table));
    const dbar_array *points = dbar_table_array(file->table, 0),
                     *times = dbar_table_dataset(file->table, "t");
    double first = table_file_number(file, "points_part", 0);
    file->points = dbar_table_points(file->table);
    file->in_k = strcmp(points->name, "k") == 0;
    file->first =
        first > 0 && first <= (double)(file->points->rows * file->points->columns) ? (uint64_t)first : 0;
    file->count = points->count;
    file->frames = times ? times->count : 0;
    file->times = times ? times->data : NULL;
    return DBAR_OK;
}

const char *table_file_text(const table_file *file, const char *name)
{
    const dbar_array *found = dbar_table_attribute(file->table, name);
    return found && found->type == DBAR_TYPE_TEXT ? found->data : "";
}

double table_file_number(const table_file *file, const char *name, size_t index)
{
    const dbar_array *found = dbar_table_attribute(file->table, name);
    return found && found->type != DBAR_TYPE_TEXT &&
                   index < found->count * found->element_size / sizeof(double)
               ? ((const double *)found->data)[index]
               : NAN;
}
