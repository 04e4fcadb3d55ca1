/* A caller of dbar_table.h.
 *   reading check GRID.h5 FRAMES.h5    checks the version 1 samples of those names, and bad arguments
 *   reading print FILE.h5              prints a line for each array, then the summary; or the error */
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checks.h"
#include "dbar_table.h"

#define REFUSED(call, words) CHECK((call) == DBAR_ERROR_INPUT && strstr(dbar_last_error(), words))

/* Every run of the first elements is that part of the whole, and nothing after it is touched. */
static void check_runs(const dbar_table *table, const dbar_array *array, const char *whole)
{
    enum { MOST = 28 };
    size_t size = array->element_size, end = array->count < MOST ? array->count : MOST;
    for (size_t first = 0; first <= end; first++)
        for (size_t count = 0; first + count <= end; count++) {
            dbar_complex run[MOST + 1];
            memset(run, 0x5a, sizeof run);
            CHECK(dbar_table_read(table, array, first, count, run) == DBAR_OK);
            CHECK(memcmp(run, whole + first * size, count * size) == 0 &&
                  ((char *)run)[count * size] == 0x5a);
        }
}

static dbar_code print_array(const dbar_table *table, const dbar_array *array)
{
    size_t bytes = array->count * array->element_size;
    char *whole = malloc(bytes + 1);
    CHECK(whole);
    dbar_code code = dbar_table_read(table, array, 0, array->count, whole);
    if (!code) {
        check_runs(table, array, whole);
        CHECK(!array->data || memcmp(array->data, whole, bytes) == 0);
        CHECK(array == (array->role == DBAR_ROLE_ATTRIBUTE ? dbar_table_attribute
                                                           : dbar_table_dataset)(table, array->name));
        printf("%s;%d;%d;", array->name, array->role, array->type);
        for (size_t i = 0; i < array->rank; i++)
            printf("%s=%.0f ", array->axes[i] ? array->axes[i] : "", (double)array->shape[i]);
        putchar(';');
        for (size_t i = 0; i < bytes; i++)
            printf("%02x", (unsigned char)whole[i]);
        putchar('\n');
    }
    free(whole);
    return code;
}

static dbar_code print_table(const char *path)
{
    dbar_table *table;
    dbar_summary summary = DBAR_SUMMARY_INIT;
    dbar_code code = dbar_table_open(path, &table);
    CHECK(!code == !!table);
    for (size_t i = 0; !code && dbar_table_array(table, i); i++)
        code = print_array(table, dbar_table_array(table, i));
    if (!code)
        code = dbar_table_summarize(table, &summary);
    if (code)
        printf("%s\n", dbar_last_error());
    else
        printf("%.0f %.17g %.17g %.17g %.0f %.0f\n", summary.values, summary.largest_modulus,
               summary.largest_error, summary.largest_condition, (double)dbar_table_points(table)->shard,
               (double)dbar_table_points(table)->shards);
    dbar_table_close(table);
    return code;
}

static void check_grid(const dbar_table *grid)
{
    const double R_at_0 = 0.6965504311517269;
    const dbar_points *points = dbar_table_points(grid);
    CHECK(points->kind == DBAR_POINTS_GRID && points->rows == 5 && points->extent == 2 && !points->list);
    dbar_complex k, R;
    CHECK(dbar_table_read(grid, dbar_table_dataset(grid, "k"), 9, 1, &k) == DBAR_OK && k == 2 - I);
    CHECK(dbar_table_read(grid, dbar_table_dataset(grid, "R"), 12, 1, &R) == DBAR_OK);
    CHECK(fabs(creal(R) - R_at_0) < 1e-12);

    dbar_summary summary = DBAR_SUMMARY_INIT;
    CHECK(dbar_table_summarize(grid, &summary) == DBAR_OK && summary.values == 25);
    CHECK(summary.values_by_status[DBAR_STATUS_OK] == 25 &&
          summary.values_by_method[DBAR_METHOD_ITERATIVE] == 25);
    CHECK(fabs(summary.largest_modulus - cabs(R)) < 1e-15 && isnan(summary.largest_condition));
    CHECK(fabs(summary.reflection_energy - 1.993124186107) < 1e-12);
    CHECK(fabs(summary.potential_energy - M_PI * 35 / 48) < 1e-13);
    CHECK(strcmp(summary.timing_names[1], "time_solving") == 0 && !summary.timing_names[4]);
    CHECK(summary.timing_seconds[1] == *(const double *)dbar_table_attribute(grid, "time_solving")->data);
    CHECK(summary.seconds > summary.timing_seconds[1]);

    dbar_potential *potential;
    dbar_plan *plan;
    dbar_value again;
    CHECK(dbar_table_recorded_potential(grid, &potential) == DBAR_OK);
    CHECK(dbar_plan_create(potential, NULL, &plan) == DBAR_OK &&
          dbar_reflection(plan, 1, &k, &again) == DBAR_OK);
    CHECK(dbar_table_read(grid, dbar_table_dataset(grid, "R"), 9, 1, &R) == DBAR_OK);
    CHECK(cabs(again.value - R) < 2e-12);
    dbar_plan_destroy(plan);
    dbar_potential_destroy(potential);
}

static void check_summary_sizes(const dbar_table *frames)
{
    dbar_summary summary = DBAR_SUMMARY_INIT;
    CHECK(dbar_table_summarize(frames, &summary) == DBAR_OK && summary.largest_condition > 1);
    CHECK(isnan(summary.reflection_energy) && isnan(summary.potential_energy));
    summary = (dbar_summary){offsetof(dbar_summary, largest_modulus), .largest_modulus = -7};
    CHECK(dbar_table_summarize(frames, &summary) == DBAR_OK && summary.values == 2);
    CHECK(summary.size == offsetof(dbar_summary, largest_modulus) && summary.largest_modulus == -7);
    summary.size = 0;
    REFUSED(dbar_table_summarize(frames, &summary), "_INIT");
    summary.size = sizeof summary + sizeof(size_t);
    REFUSED(dbar_table_summarize(frames, &summary), "_INIT");
}

static void check_bad_arguments(dbar_table *grid, const dbar_table *other)
{
    const dbar_array *R = dbar_table_dataset(grid, "R"), copy = *R;
    dbar_complex values[2];
    dbar_table *table = grid;
    dbar_potential *potential;
    dbar_summary summary = DBAR_SUMMARY_INIT;
    REFUSED(dbar_table_open(NULL, &table), "path");
    CHECK(!table);
    REFUSED(dbar_table_open("a.h5", NULL), "needs table");
    REFUSED(dbar_table_read(grid, R, 24, 2, values), "has 25");
    REFUSED(dbar_table_read(grid, R, 26, 0, values), "has 25");
    REFUSED(dbar_table_read(grid, R, UINT64_MAX, 2, values), "has 25");
    REFUSED(dbar_table_read(grid, R, 2, SIZE_MAX, values), "has 25");
    REFUSED(dbar_table_read(grid, R, 0, 1, NULL), "elements");
    REFUSED(dbar_table_read(grid, dbar_table_dataset(grid, "q"), 0, 1, values), "array");
    REFUSED(dbar_table_read(NULL, R, 0, 1, values), "table");
    REFUSED(dbar_table_read(other, R, 0, 1, values), "this table");
    REFUSED(dbar_table_read(grid, &copy, 0, 1, values), "this table");
    REFUSED(dbar_table_summarize(NULL, &summary), "table");
    REFUSED(dbar_table_summarize(grid, NULL), "summary");
    REFUSED(dbar_table_recorded_potential(NULL, &potential), "needs table");
    REFUSED(dbar_table_recorded_potential(grid, NULL), "needs potential");
    CHECK(dbar_table_read(grid, R, 25, 0, NULL) == DBAR_OK);
    CHECK(!dbar_table_points(NULL) && !dbar_table_array(NULL, 0) && !dbar_table_array(grid, SIZE_MAX));
    CHECK(!dbar_table_dataset(NULL, "R") && !dbar_table_dataset(grid, NULL));
    CHECK(!dbar_table_dataset(grid, "sigma") && !dbar_table_attribute(grid, "R"));
    dbar_table_close(NULL);
}

int main(int count, char **words)
{
    if (count == 3 && strcmp(words[1], "print") == 0)
        return print_table(words[2]) == DBAR_OK ? 0 : 2;
    CHECK(count == 4 && strcmp(words[1], "check") == 0);
    dbar_table *grid, *frames;
    CHECK(dbar_table_open(words[2], &grid) == DBAR_OK && dbar_table_open(words[3], &frames) == DBAR_OK);
    check_grid(grid);
    check_summary_sizes(frames);
    check_bad_arguments(grid, frames);
    dbar_table_close(grid);
    dbar_table_close(frames);
    return 0;
}
