/* halves VALUES.csv none|world|half: an MPI program whose two halves use the library at once, on different
 * potentials. The last word says where the program itself has started PETSc. */
#include <petscsys.h>
#include <stdbool.h>

#include "checks.h"
#include "dbar_mpi.h"

static MPI_Comm half;
static dbar_potential *potential; /* on the first rank of each half only */

static dbar_code create(const dbar_options *options, dbar_plan **plan)
{
    return dbar_plan_create_mpi(half, potential, options, plan);
}

static void check_method(const reference *truth, dbar_method method)
{
    dbar_options options = DBAR_OPTIONS_INIT;
    options.method = method;
    dbar_plan *plan;
    CHECK(create(&options, &plan) == DBAR_OK);
    check_reflection(plan, truth, options.tol, method);

    dbar_solution *solution;
    dbar_value value;
    CHECK(dbar_solve(plan, &truth->k[1], &solution) == DBAR_OK);
    dbar_solution_value(solution, &value);
    CHECK(cabs(value.value - truth->R[1]) <= options.tol);
    dbar_solution_destroy(solution);
    dbar_plan_destroy(plan);
}

static void check_shared_failure(void)
{
    dbar_plan *plan;
    CHECK(dbar_plan_create_mpi(half, NULL, NULL, &plan) == DBAR_ERROR_INPUT && !plan);
    CHECK(strstr(dbar_last_error(), "potential"));
}

static void check_petsc_is_as_it_was(bool started, MPI_Comm world)
{
    PetscBool running;
    CHECK(PetscInitialized(&running) == 0 && (bool)running == started && PETSC_COMM_WORLD == world);
    CHECK(!started || PetscBarrier(NULL) == 0);
}

int main(int count, char **words)
{
    int rank, size, rank_in_half, calls = 0;
    CHECK(count == 3);
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    bool upper = 2 * rank >= size, own_petsc = strcmp(words[2], "none") != 0;
    MPI_Comm_split(MPI_COMM_WORLD, upper, rank, &half);
    MPI_Comm_rank(half, &rank_in_half);
    if (strcmp(words[2], "half") == 0)
        PETSC_COMM_WORLD = half;
    CHECK(!own_petsc || PetscInitializeNoArguments() == 0);
    MPI_Comm petsc_world = PETSC_COMM_WORLD;

    reference truth = reference_read(words[1], upper ? "skew" : "disk", 1.2);
    if (rank_in_half == 0)
        CHECK((upper ? dbar_potential_from_callback(skew_potential, &calls, NULL, &potential)
                     : dbar_potential_from_expression(truth.expression, NULL, &potential)) == DBAR_OK);

    /* This would swallow a message of the library's, if it sent any on the caller's communicator. */
    MPI_Request listening;
    int heard = 0, arrived;
    MPI_Irecv(&heard, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, half, &listening);

    /* The halves take the methods twice, out of step, and one goes on alone: a call that involved both would
     * hang. */
    const dbar_method methods[] = {DBAR_METHOD_FUNDAMENTAL, DBAR_METHOD_DIRECT, DBAR_METHOD_ITERATIVE,
                                   DBAR_METHOD_AUTO};
    for (int turn = upper; turn < 8 + 2 * upper; turn++)
        check_method(&truth, methods[turn % 4]);
    check_petsc_is_as_it_was(own_petsc, petsc_world);
    check_shared_failure();
    check_stopping(create, &truth);
    dbar_potential_destroy(potential);

    MPI_Test(&listening, &arrived, MPI_STATUS_IGNORE);
    if (!arrived)
        MPI_Cancel(&listening);
    MPI_Wait(&listening, MPI_STATUS_IGNORE);
    CHECK(!arrived);
    CHECK(!own_petsc || PetscFinalize() == 0);
    MPI_Comm_free(&half);
    return MPI_Finalize();
}
