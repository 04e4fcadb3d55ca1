/* dbar info: what a file holds. */
#include <stdio.h>
#include <string.h>

#include "base/numeric.h"
#include "cli/inspect.h"
#include "cli/table_file.h"
#include "cli/units.h"

static void print_label(const char *label)
{
    printf("%s:%*s", label, (int)MAX(1, 19 - (int)strlen(label)), "");
}

static void print_numbers(const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        printf("%s%s", i ? ", " : "", shortest(numbers[i]).text);
}

static void print_attribute(const dbar_array *item, const char *label)
{
    if (!item)
        return;
    print_label(label);
    const double *numbers = item->data;
    if (item->type == DBAR_TYPE_TEXT) /* the file's text must not control the terminal */
        for (const unsigned char *c = item->data; *c; c++)
            putchar(*c < ' ' || *c == 127 ? ' ' : *c);
    else if (item->type != DBAR_TYPE_COMPLEX)
        print_numbers(numbers, item->count);
    else if (item->count == 1)
        printf("%s%s%si", shortest(numbers[0]).text, signbit(numbers[1]) ? "" : "+",
               shortest(numbers[1]).text);
    putchar('\n');
}

static void print_points(const table_file *file)
{
    const dbar_points *points = file->points;
    print_label("points");
    if (points->kind == DBAR_POINTS_LIST)
        printf("a list of %.0f", (double)points->rows);
    else if (points->kind == DBAR_POINTS_LINE)
        printf("a line of %.0f from %.17g%+.17gi to %.17g%+.17gi", (double)points->rows, creal(points->from),
               cimag(points->from), creal(points->to), cimag(points->to));
    else
        printf("a %sgrid of %.0f x %.0f out to %.17g", points->kind == DBAR_POINTS_POLAR ? "polar " : "",
               (double)points->rows, (double)points->columns, points->extent);
    printf(" in %s (%.0f in this file)\n", file->in_k ? "k" : "z", (double)file->count);
    if (file->frames > 0) {
        print_label("times");
        print_numbers(file->times, file->frames);
        putchar('\n');
    }
}

static void print_timings(const dbar_summary *summary)
{
    print_label("wall time");
    printf("%s; a rank's mean:", duration(summary->seconds).text);
    for (int i = 0; summary->timing_names[i]; i++)
        printf("%s %s %s", i ? "," : "", summary->timing_names[i] + strlen("time_"),
               duration(summary->timing_seconds[i]).text);
    putchar('\n');
}

static void print_summary(const dbar_summary *summary)
{
    print_label("methods");
    print_counts(stdout, summary->values_by_method, DBAR_CODES, dbar_method_name);
    print_label("statuses");
    print_counts(stdout, summary->values_by_status, DBAR_CODES, dbar_status_name);
    print_label("largest modulus");
    printf("%.6g\n", summary->largest_modulus);
    print_label("largest error");
    printf("%.2e\n", summary->largest_error);
    if (!isnan(summary->largest_condition)) {
        print_label("largest condition");
        printf("%.3g\n", summary->largest_condition);
    }
    double found = summary->reflection_energy, whole = summary->potential_energy;
    if (!isnan(whole)) {
        print_label("Plancherel");
        printf("int |R|^2 = %.13g over the table, int |q|^2 = %.13g, missing %.3e (relative %.3e)\n", found,
               whole, whole - found, 1 - found / whole);
    }
}

dbar_code command_info(const arguments *given)
{
    static const char *const shown[][2] = {{"content", "content"},
                                           {"format_version", "format version"},
                                           {"program_version", "program version"},
                                           {"command_line", "command line"},
                                           {"potential", "potential"},
                                           {"radius", "radius"},
                                           {"breaks", "breaks"},
                                           {"sigma", "sigma"},
                                           {"tolerance", "tolerance"},
                                           {"k", "k"},
                                           {"R", "R"},
                                           {"time", "time"},
                                           {"kcut", "cut in k"},
                                           {"l2_error", "L2 error of the cut"},
                                           {"shard", "shard, of"},
                                           {"ranks", "ranks"}};
    table_file file;
    dbar_summary summary = DBAR_SUMMARY_INIT;
    dbar_code code = table_file_open(given->files[0], &file);
    if (!code)
        code = dbar_table_summarize(file.table, &summary);
    if (!code) {
        for (size_t i = 0; i < COUNT_OF(shown); i++)
            print_attribute(dbar_table_attribute(file.table, shown[i][0]), shown[i][1]);
        print_points(&file);
        print_summary(&summary);
        print_timings(&summary);
    }
    dbar_table_close(file.table);
    return code;
}
