/* dbar info: what a file holds. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "cli/blocks.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "cli/units.h"

typedef struct census {
    tally counts;
    double largest, worst_condition;
    double energy; /* the integral of |R|^2 over the table */
} census;

/* The trapezoidal rule. On a polar grid the integrand r f(r) has a slope at the origin, and Euler and
 * Maclaurin's terms for it change the first weights: sum corrections[j] j^(2p) = B_(2p+2) / (2p + 2), p < 8.
 */
static double area_of(const point_set *points, uint64_t index)
{
    uint64_t row = index / points->columns, column = index % points->columns;
    double step = points_row_coordinate(points, 1) - points_row_coordinate(points, 0);
    double weight = row == 0 || row == points->rows - 1 ? 0.5 : 1;
    if (points->kind == POINTS_GRID)
        return step * step * weight * (column == 0 || column == points->columns - 1 ? 0.5 : 1);
    static const double corrections[] = {
        0.09879038930547784,    -0.01890283206960109,   0.004303489525485464,  -0.0010477311632028908,
        0.00022260940416097443, -3.630582506704353e-05, 3.921337282379906e-06, -2.0718120231145928e-07};
    double correction =
        row < COUNT_OF(corrections) && points->rows > 2 * COUNT_OF(corrections) ? corrections[row] : 0;
    return 2 * M_PI / (double)points->columns * step * step * (weight * (double)row + correction);
}

static dbar_code count_block(void *data, const table_reader *reader, const block *part)
{
    census *sums = data;
    const double complex *values = part->cells[COLUMN_R]   ? part->cells[COLUMN_R]
                                   : part->cells[COLUMN_Q] ? part->cells[COLUMN_Q]
                                                           : part->cells[COLUMN_PHI1];
    const double *condition = part->cells[COLUMN_CONDITION];
    double energy = 0;
    tally_add(&sums->counts, part->count, part->cells);
    for (size_t i = 0; i < part->count; i++) {
        sums->largest = fmax(sums->largest, abs_squared(values[i]));
        sums->worst_condition = fmax(sums->worst_condition, condition ? condition[i] : 0);
        if (table_is_planar(&reader->layout))
            energy += abs_squared(values[i]) * area_of(&reader->layout.points, part->first + i);
    }
    sums->energy += energy;
    return DBAR_OK;
}

static void print_label(const char *label)
{
    printf("%s:%*s", label, (int)MAX(1, 19 - (int)strlen(label)), "");
}

static void print_attribute(const attributes *facts, const char *name, const char *label)
{
    const attribute *item = attributes_find(facts, name);
    if (!item)
        return;
    print_label(label);
    const double *numbers = item->data;
    /* The file's text must not steer the terminal. */
    for (const unsigned char *c = item->data; item->type == ATTRIBUTE_TEXT && *c; c++)
        putchar(*c < ' ' || *c == 127 ? ' ' : *c);
    if (item->type == ATTRIBUTE_COMPLEX && item->count == 2)
        printf("%s%s%si", shortest(numbers[0]).text, signbit(numbers[1]) ? "" : "+",
               shortest(numbers[1]).text);
    for (size_t i = 0; item->type != ATTRIBUTE_COMPLEX && i < item->count; i++)
        printf("%s%s", i ? ", " : "", shortest(numbers[i]).text);
    putchar('\n');
}

static void print_points(const table_layout *layout)
{
    char text[256];
    point_set points = layout->points;
    if (points.kind == POINTS_LIST)
        snprintf(text, sizeof text, "a list of %.0f", (double)points.rows);
    else
        points_describe(&points, text, sizeof text);
    print_label("points");
    printf("%s in %s (%.0f in this file)\n", text, layout->kind == TABLE_REFLECTION ? "k" : "z",
           (double)points.count);
    for (size_t i = 0; i < layout->frames; i++) {
        if (i == 0)
            print_label("times");
        printf("%s%s", shortest(layout->times[i]).text, i + 1 < layout->frames ? ", " : "\n");
    }
}

static void print_timings(const attributes *facts)
{
    static const char *const names[] = {"time_setup", "time_solving", "time_waiting", "time_writing"};
    print_label("wall time");
    printf("%s; a rank's mean:", duration(attributes_number(facts, "time_total", 0)).text);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const attribute *item = attributes_find(facts, names[i]);
        double mean = 0;
        for (size_t rank = 0; item && rank < item->count; rank++)
            mean += ((double *)item->data)[rank] / (double)item->count;
        printf(" %s %s%s", names[i] + strlen("time_"), duration(mean).text,
               i + 1 < COUNT_OF(names) ? "," : "\n");
    }
}

static void print_census(const table_reader *reader, const census *sums)
{
    const table_layout *layout = &reader->layout;
    print_label("methods");
    print_counts(stdout, sums->counts.by_method, METHOD_COUNT, dbar_method_name);
    print_label("statuses");
    print_counts(stdout, sums->counts.by_status, STATUS_COUNT, dbar_status_name);
    print_label("largest modulus");
    printf("%.6g\n", sqrt(sums->largest));
    print_label("largest error");
    printf("%.2e\n", sums->counts.worst_error);
    if (layout->has[COLUMN_CONDITION]) {
        print_label("largest condition");
        printf("%.3g\n", sums->worst_condition);
    }
    double energy = attributes_number(&reader->facts, "potential_energy", 0);
    if (layout->kind == TABLE_REFLECTION && table_is_planar(layout) && !layout->has[COLUMN_CONDITION] &&
        energy > 0) {
        print_label("Plancherel");
        printf("int |R|^2 = %.13g over the table, int |q|^2 = %.13g, missing %.3e (relative %.3e)\n",
               sums->energy, energy, energy - sums->energy, 1 - sums->energy / energy);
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
    table_reader reader;
    census sums = {0};
    dbar_code code = table_open(given->files[0], &reader);
    if (!code)
        code = blocks_visit(&reader, count_block, &sums);
    if (!code) {
        for (size_t i = 0; i < COUNT_OF(shown); i++)
            print_attribute(&reader.facts, shown[i][0], shown[i][1]);
        print_points(&reader.layout);
        print_census(&reader, &sums);
        print_timings(&reader.facts);
    }
    table_release(&reader);
    return code;
}
