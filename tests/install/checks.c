#include "checks.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_failed(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: %s is false; the last error was '%s'\n", file, line, condition,
            dbar_last_error());
    _Exit(1);
}

reference reference_read(const char *path, const char *name, double kmax)
{
    reference truth = {.count = 0};
    char line[512], found[64], expression[sizeof truth.expression];
    double k[2], R[2];
    FILE *file = fopen(path, "r");
    CHECK(file);
    while (fgets(line, sizeof line, file) && truth.count < MOST_POINTS)
        if (sscanf(line, "%63[^,],%127[^,],1,1,%lf,%lf,%lf,%lf", found, expression, k, k + 1, R, R + 1) ==
                6 &&
            strcmp(found, name) == 0 && hypot(k[0], k[1]) <= kmax) {
            snprintf(truth.expression, sizeof truth.expression, "%s", expression);
            truth.k[truth.count] = k[0] + I * k[1];
            truth.R[truth.count++] = R[0] + I * R[1];
        }
    fclose(file);
    CHECK(truth.count >= 2);
    return truth;
}

void check_reflection(dbar_plan *plan, const reference *truth, double tol, dbar_method method)
{
    dbar_value values[MOST_POINTS];
    CHECK(dbar_reflection(plan, truth->count, truth->k, values) == DBAR_OK);
    for (size_t i = 0; i < truth->count; i++) {
        double miss = cabs(values[i].value - truth->R[i]);
        CHECK(values[i].status == DBAR_STATUS_OK);
        CHECK(miss <= tol && miss <= values[i].error);
        CHECK(method == DBAR_METHOD_AUTO || values[i].method == (int32_t)method);
    }
}

int skew_potential(void *data, size_t count, const dbar_complex *z, dbar_complex *q)
{
    ++*(int *)data;
    for (size_t i = 0; i < count; i++)
        q[i] = 1 + 0.5 * z[i] + 0.25 * I * conj(z[i] * z[i]) - 0.5 * z[i] * conj(z[i]);
    return 0;
}

static int stop_if_armed(void *armed, double fraction)
{
    CHECK(fraction >= 0 && fraction <= 1);
    return *(int *)armed;
}

void check_stopping(dbar_code (*create)(const dbar_options *, dbar_plan **), const reference *truth)
{
    enum { MANY = 4000 }; /* minutes of work */
    static dbar_complex k[MANY];
    static dbar_value values[MANY];
    for (int i = 0; i < MANY; i++)
        k[i] = 200 * cexp(I * i);
    int armed = 1;
    dbar_options options = DBAR_OPTIONS_INIT;
    options.method = DBAR_METHOD_ITERATIVE;
    options.interpolate = 0;
    options.progress = stop_if_armed;
    options.progress_data = &armed;
    dbar_plan *plan;
    dbar_solution *solution;
    CHECK(create(&options, &plan) == DBAR_OK);
    CHECK(dbar_reflection(plan, MANY, k, values) == DBAR_STOPPED);
    CHECK(dbar_solve(plan, k, &solution) == DBAR_STOPPED && !solution);
    armed = 0;
    check_reflection(plan, truth, options.tol, DBAR_METHOD_ITERATIVE);
    dbar_plan_destroy(plan);
}
