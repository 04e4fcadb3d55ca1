/* The commands that print CSV. It holds numbers only, with digits enough to read back exactly. */
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "cli/blocks.h"
#include "cli/commands.h"
#include "cli/values.h"

enum { MOST_NODES = 4096 };

static void print_header(const table_layout *layout)
{
    fputs(layout->frames ? "t," : "", stdout);
    fputs(layout->kind == TABLE_REFLECTION ? "k_re,k_im" : "x,y", stdout);
    for (const column_format *format = column_formats; format < column_formats + COLUMN_COUNT; format++)
        if (layout->has[format - column_formats] && format->type == CELL_COMPLEX)
            printf(",%s_re,%s_im", format->name, format->name);
        else if (layout->has[format - column_formats])
            printf(",%s", format->name);
    putchar('\n');
}

static dbar_code print_block(void *data, const table_reader *reader, const block *part)
{
    (void)data;
    for (size_t i = 0; i < part->count; i++) {
        if (reader->layout.frames)
            printf("%.17g,", reader->layout.times[part->frame]);
        printf("%.17g,%.17g", creal(part->points[i]), cimag(part->points[i]));
        for (int c = 0; c < COLUMN_COUNT; c++) {
            const double *numbers = part->cells[c];
            if (numbers && column_formats[c].type == CELL_COMPLEX)
                printf(",%.17g,%.17g", numbers[2 * i], numbers[2 * i + 1]);
            else if (numbers && column_formats[c].type == CELL_REAL)
                printf(",%.17g", numbers[i]);
            else if (numbers)
                printf(",%d", ((const uint8_t *)part->cells[c])[i]);
        }
        putchar('\n');
    }
    return ferror(stdout) ? FAIL(DBAR_ERROR_IO, "cannot write to standard output; is its disk full?")
                          : DBAR_OK;
}

dbar_code command_export(const arguments *given)
{
    table_reader reader;
    dbar_code code = table_open(given->files[0], &reader);
    if (!code) {
        print_header(&reader.layout);
        code = blocks_visit(&reader, print_block, NULL);
    }
    table_release(&reader);
    return code;
}

dbar_code command_nodes(const arguments *given)
{
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    double breaks[SOURCE_MAX_BREAKS];
    int nr = 32, nphi = 64;
    TRY(read_disk_options(given, &options, breaks));
    TRY(value_count(given, OPTION_NR, MOST_NODES, &nr));
    TRY(value_count(given, OPTION_NPHI, MOST_NODES, &nphi));
    size_t count = (options.break_count + 1) * nr * nphi;
    if (count > (size_t)MOST_NODES * MOST_NODES)
        return FAIL(DBAR_ERROR_INPUT, "that makes %zu nodes, and the limit is %d", count,
                    MOST_NODES * MOST_NODES);
    double complex *z = malloc(count * sizeof *z);
    dbar_code code = z ? dbar_polar_nodes(&options, nr, nphi, z) : FAIL_MEMORY();
    if (!code)
        puts("x,y");
    for (size_t i = 0; !code && i < count; i++)
        printf("%.17g,%.17g\n", creal(z[i]), cimag(z[i]));
    free(z);
    return code;
}
