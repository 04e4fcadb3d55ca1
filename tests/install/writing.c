/* writing VALUES.csv: a caller that does all that the program does, without starting MPI. */
#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "checks.h"
#include "dbar_table.h"

static dbar_plan *plan_for(const char *expression, double radius, const dbar_options *options)
{
    dbar_potential_options disk = DBAR_POTENTIAL_OPTIONS_INIT;
    dbar_potential *potential;
    dbar_plan *plan;
    disk.radius = radius;
    CHECK(dbar_potential_from_expression(expression, &disk, &potential) == DBAR_OK);
    CHECK(dbar_plan_create(potential, options, &plan) == DBAR_OK);
    dbar_potential_destroy(potential);
    return plan;
}

static void read_dataset(const char *path, const char *name, size_t count, dbar_complex *values)
{
    dbar_table *table;
    CHECK(dbar_table_open(path, &table) == DBAR_OK);
    const dbar_array *array = dbar_table_dataset(table, name);
    CHECK(array && array->count == count && dbar_table_read(table, array, 0, count, values) == DBAR_OK);
    dbar_table_close(table);
}

static void check_shards(const reference *truth)
{
    const char *shards[] = {"first.h5", "second.h5"};
    dbar_plan *plan = plan_for(truth->expression, 1, NULL);
    dbar_points points = {sizeof points, DBAR_POINTS_LIST, truth->count, .list = truth->k, .shards = 2};
    dbar_output output = DBAR_OUTPUT_INIT;
    dbar_report report = DBAR_REPORT_INIT;
    for (; points.shard < 2; points.shard++) {
        output.path = shards[points.shard];
        CHECK(dbar_write_table(plan, &points, &output, NULL) == DBAR_OK);
    }
    CHECK(dbar_write_table(plan, &points, &output, NULL) == DBAR_ERROR_INPUT);
    CHECK(strstr(dbar_last_error(), "`force`") && !strstr(dbar_last_error(), "--"));
    output.path = "whole.h5";
    CHECK(dbar_merge(2, shards, &output, &report) == DBAR_OK);
    CHECK(report.values == truth->count && report.values_by_status[DBAR_STATUS_OK] == truth->count);
    dbar_complex R[MOST_POINTS];
    read_dataset("whole.h5", "R", truth->count, R);
    for (size_t i = 0; i < truth->count; i++)
        CHECK(cabs(R[i] - truth->R[i]) < 1e-12);
    dbar_plan_destroy(plan);
}

typedef struct watcher {
    dbar_plan *plan;
    bool armed;
} watcher;

static int stop_after_some_solves(void *data, double fraction)
{
    const watcher *self = data;
    const dbar_stage *stage = dbar_plan_stage(self->plan);
    CHECK(stage->fraction == fraction && strcmp(stage->name, "solving") == 0);
    return self->armed && stage->solves > 0;
}

static void check_dry_run_and_resuming(const reference *truth)
{
    watcher watching = {.armed = false};
    dbar_options options = {sizeof options, 1e-12, .progress = stop_after_some_solves,
                            .progress_data = &watching};
    dbar_plan *plan = watching.plan = plan_for(truth->expression, 1, &options);
    dbar_points points = {sizeof points, DBAR_POINTS_GRID, 32, .extent = 20};
    dbar_output output = {sizeof output, "table.h5", .resume = 1, .dry_run = 1};
    dbar_report report = DBAR_REPORT_INIT;
    CHECK(dbar_write_table(plan, &points, &output, &report) == DBAR_OK && access("table.h5", F_OK) != 0);
    CHECK(report.solves == 1024 && report.core_seconds > 0 && report.file_bytes > 1024 * 26);
    output.dry_run = 0;
    watching.armed = true;
    CHECK(dbar_write_table(plan, &points, &output, &report) == DBAR_STOPPED && report.resumable);
    watching.armed = false;
    CHECK(dbar_write_table(plan, &points, &output, &report) == DBAR_OK && !report.resumable &&
          !*report.advice);
    CHECK(report.solves_resumed > 0 &&
          report.solves_resumed + report.solves_by_method[DBAR_METHOD_ITERATIVE] == 1024);
    CHECK(dbar_write_table(plan, &points, &output, &report) == DBAR_OK && report.already_complete);
    dbar_plan_destroy(plan);
}

static void check_memory_limit_and_advice(void)
{
    dbar_options options = DBAR_OPTIONS_INIT;
    dbar_complex k = 900;
    dbar_value value;
    options.method = DBAR_METHOD_ITERATIVE;
    options.memory = 1e7;
    dbar_plan *plan = plan_for("1", 1, &options);
    CHECK(dbar_reflection(plan, 1, &k, &value) == DBAR_ERROR_INPUT && strstr(dbar_last_error(), "memory"));
    dbar_plan_destroy(plan);

    dbar_report report = DBAR_REPORT_INIT;
    options.nr = options.nphi = 8;
    k = 20;
    plan = plan_for("1", 1, &options);
    CHECK(dbar_write_solution(plan, &k, &(dbar_points){sizeof(dbar_points), DBAR_POINTS_POLAR, 3, 4, 1},
                              &(dbar_output){sizeof(dbar_output), "coarse.h5"}, &report) == DBAR_OK);
    CHECK(report.values_by_status[DBAR_STATUS_UNRESOLVED] == 12 && strstr(report.advice, "`nr`"));
    dbar_plan_destroy(plan);
}

/* A weak Gaussian follows the linear equation i q_t + q_xx - q_yy = 0. */
static void check_evolution(void)
{
    const double times[] = {0, 0.1}, amplitude = 1e-5;
    const dbar_complex z[] = {0, 0.5 + 0.2 * I};
    dbar_options options = DBAR_OPTIONS_INIT;
    options.tol = 1e-6;
    dbar_plan *plan = plan_for("1e-5 * exp(-r^2)", 6, &options);
    dbar_evolution evolution = {sizeof evolution, times, 2};
    dbar_value values[4];
    dbar_complex written[4];
    CHECK(dbar_evolve(plan, &evolution, 2, z, values) == DBAR_OK);
    CHECK(dbar_write_evolution(plan, &evolution, &(dbar_points){sizeof(dbar_points), .rows = 2, .list = z},
                               &(dbar_output){sizeof(dbar_output), "frames.h5"}, NULL) == DBAR_OK);
    read_dataset("frames.h5", "q", 4, written);
    for (int i = 0; i < 4; i++) {
        dbar_complex spread = 1 + 4 * I * times[i / 2];
        double x = creal(z[i % 2]), y = cimag(z[i % 2]);
        dbar_complex truth = amplitude * cexp(-x * x / spread - y * y / conj(spread)) / cabs(spread);
        CHECK(values[i].status == DBAR_STATUS_OK && cabs(values[i].value - truth) < 1e-6 * amplitude);
        CHECK(written[i] == values[i].value);
    }
    evolution.time_count = 0;
    CHECK(dbar_evolve(plan, &evolution, 2, z, values) == DBAR_ERROR_INPUT);
    dbar_plan_destroy(plan);
}

/* Each k is solved before and after a call that makes the plan set up something else. */
static void check_independence_of_earlier_calls(void)
{
    dbar_options options = DBAR_OPTIONS_INIT;
    options.tol = 1e-4;
    dbar_plan *plan = plan_for("8", 1, &options);
    dbar_complex k[] = {300, 1e5};
    dbar_value before, far, after;
    CHECK(dbar_reflection(plan, 1, k, &before) == DBAR_OK &&
          dbar_reflection(plan, 1, k + 1, &far) == DBAR_OK);
    CHECK(dbar_reflection(plan, 1, k, &after) == DBAR_OK && far.method == DBAR_METHOD_ASYMPTOTIC);
    CHECK(before.value == after.value && before.error == after.error && before.method == after.method);
    dbar_plan_destroy(plan);
}

int main(int count, char **words)
{
    CHECK(count == 2);
    reference truth = reference_read(words[1], "skew", 50);
    check_shards(&truth);
    check_dry_run_and_resuming(&truth);
    check_memory_limit_and_advice();
    check_evolution();
    check_independence_of_earlier_calls();
    return 0;
}
