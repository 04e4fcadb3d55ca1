/* mpicc ranks.c $(pkg-config --cflags --libs dbar) && mpirun -n 2 ./a.out */
#include <complex.h>
#include <dbar_mpi.h>
#include <stdio.h>

static int constant(void *height, size_t count, const dbar_complex *z, dbar_complex *q)
{
    (void)z;
    for (size_t i = 0; i < count; i++)
        q[i] = *(double *)height;
    return 0;
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    double height = 1;
    dbar_potential *q = NULL;
    dbar_plan *plan = NULL;
    dbar_options options = DBAR_OPTIONS_INIT;
    options.tol = 1e-13;
    dbar_complex k[] = {0, 1, 6 + 8 * I};
    dbar_value R[3];
    if (dbar_potential_from_callback(constant, &height, NULL, &q) ||
        dbar_plan_create_mpi(MPI_COMM_WORLD, q, &options, &plan) || dbar_reflection(plan, 3, k, R)) {
        fprintf(stderr, "%s\n", dbar_last_error());
        MPI_Abort(MPI_COMM_WORLD, 1);
        return 1;
    }
    for (int i = 0; rank == 0 && i < 3; i++)
        printf("%.15f %+.15f %s\n", creal(R[i].value), cimag(R[i].value), dbar_status_name(R[i].status));

    dbar_plan_destroy(plan);
    dbar_potential_destroy(q);
    return MPI_Finalize();
}
