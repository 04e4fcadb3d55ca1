/* dbar export: a table as CSV. It holds numbers only, with digits enough to read back exactly. */
#include <complex.h>
#include <stdio.h>

#include "base/error.h"
#include "cli/blocks.h"
#include "cli/inspect.h"

static column_set all_columns(const table_file *file)
{
    column_set columns = {0};
    const dbar_array *array;
    for (size_t i = 0; columns.count < MOST_COLUMNS && (array = dbar_table_array(file->table, i)); i++)
        if (array->role == DBAR_ROLE_VALUES)
            columns.item[columns.count++] = array;
    return columns;
}

static void print_header(const table_file *file, const column_set *columns)
{
    fputs(file->frames ? "t," : "", stdout);
    fputs(file->in_k ? "k_re,k_im" : "x,y", stdout);
    for (int c = 0; c < columns->count; c++) {
        const char *name = columns->item[c]->name;
        if (columns->item[c]->type == DBAR_TYPE_COMPLEX)
            printf(",%s_re,%s_im", name, name);
        else
            printf(",%s", name);
    }
    putchar('\n');
}

static dbar_code print_block(void *data, const table_file *file, const block *part)
{
    const column_set *columns = data;
    for (size_t i = 0; i < part->count; i++) {
        if (file->frames)
            printf("%.17g,", file->times[part->frame]);
        printf("%.17g,%.17g", creal(part->points[i]), cimag(part->points[i]));
        for (int c = 0; c < columns->count; c++) {
            const double *numbers = part->elements[c];
            if (columns->item[c]->type == DBAR_TYPE_COMPLEX)
                printf(",%.17g,%.17g", numbers[2 * i], numbers[2 * i + 1]);
            else if (columns->item[c]->type == DBAR_TYPE_BYTE)
                printf(",%d", ((const uint8_t *)part->elements[c])[i]);
            else
                printf(",%.17g", numbers[i]);
        }
        putchar('\n');
    }
    return ferror(stdout) ? FAIL(DBAR_ERROR_IO, "cannot write to standard output; is its disk full?")
                          : DBAR_OK;
}

dbar_code command_export(const arguments *given)
{
    table_file file;
    dbar_code code = table_file_open(given->files[0], &file);
    if (!code) {
        column_set columns = all_columns(&file);
        print_header(&file, &columns);
        code = blocks_visit(&file, &columns, print_block, &columns);
    }
    dbar_table_close(file.table);
    return code;
}
