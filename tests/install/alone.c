/* alone VALUES.csv: a caller that never starts MPI. */
#include <complex.h>
#include <string.h>

#include "checks.h"
#include "dbar_mpi.h"

static dbar_potential *skew;

static dbar_code create(const dbar_options *options, dbar_plan **plan)
{
    return dbar_plan_create(skew, options, plan);
}

static void check_callback_potential(const reference *truth)
{
    int calls = 0;
    dbar_potential *own;
    dbar_plan *plan;
    CHECK(dbar_potential_from_callback(skew_potential, &calls, NULL, &own) == DBAR_OK);
    CHECK(calls > 0);
    calls = 0;
    CHECK(dbar_plan_create(own, NULL, &plan) == DBAR_OK);
    dbar_potential_destroy(own);
    check_reflection(plan, truth, 1e-12, DBAR_METHOD_AUTO);
    CHECK(calls == 0);
    dbar_plan_destroy(plan);
}

/* What lies beyond the stated size would be refused, or would crash, if it were read. */
static void check_older_options(const reference *truth)
{
    dbar_options options;
    dbar_plan *plan;
    memset(&options, 0x7f, sizeof options);
    options.size = offsetof(dbar_options, method);
    options.tol = 1e-13;
    CHECK(create(&options, &plan) == DBAR_OK);
    check_reflection(plan, truth, options.tol, DBAR_METHOD_AUTO);
    dbar_plan_destroy(plan);

    options.tol = 7;
    CHECK(create(&options, &plan) == DBAR_ERROR_INPUT && strstr(dbar_last_error(), "tolerance"));
    options.size = sizeof options + sizeof(size_t);
    CHECK(create(&options, &plan) == DBAR_ERROR_INPUT && strstr(dbar_last_error(), "_INIT"));
}

static void check_solution(const reference *truth)
{
    dbar_plan *plan;
    dbar_solution *solution;
    dbar_complex far = 1e9, phi1, phi2;
    CHECK(create(NULL, &plan) == DBAR_OK);
    CHECK(dbar_solve(plan, &truth->k[1], &solution) == DBAR_OK);
    dbar_plan_destroy(plan);
    CHECK(dbar_solution_phi(solution, 1, &far, &phi1, &phi2) == DBAR_OK);
    CHECK(cabs(phi1 - 1) < 1e-8 && cabs(2 * far * conj(phi2) - truth->R[1]) < 1e-8);
    dbar_solution_destroy(solution);
}

static int refuse(void *data, size_t count, const dbar_complex *z, dbar_complex *q)
{
    (void)data, (void)count, (void)z, (void)q;
    return 1;
}

static void check_failures(const char *no_table)
{
    dbar_potential *potential;
    dbar_plan *plan;
    dbar_options options = DBAR_OPTIONS_INIT;
    options.method = DBAR_METHOD_FUNDAMENTAL;
    CHECK(create(&options, &plan) == DBAR_ERROR_INPUT && strstr(dbar_last_error(), "dbar_plan_create_mpi"));
    CHECK(dbar_plan_create_mpi(MPI_COMM_SELF, skew, NULL, &plan) == DBAR_ERROR_INPUT && !plan);
    CHECK(dbar_potential_from_callback(refuse, NULL, NULL, &potential) == DBAR_STOPPED && !potential);
    CHECK(dbar_potential_from_expression("1 +", NULL, &potential) == DBAR_ERROR_INPUT);
    CHECK(dbar_potential_from_file("missing.h5:/q", NULL, &potential) == DBAR_ERROR_INPUT);
    CHECK(dbar_potential_from_table(no_table, NULL, &potential) == DBAR_ERROR_INPUT);
}

int main(int count, char **words)
{
    CHECK(count == 2);
    reference truth = reference_read(words[1], "skew", 20);
    CHECK(dbar_potential_from_expression(truth.expression, NULL, &skew) == DBAR_OK);
    check_callback_potential(&truth);
    check_older_options(&truth);
    check_solution(&truth);
    check_stopping(create, &truth);
    check_failures(words[1]);
    dbar_potential_destroy(skew);
    int started;
    MPI_Initialized(&started);
    CHECK(!started);
    return 0;
}
