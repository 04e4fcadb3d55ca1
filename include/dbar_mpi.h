/* libdbar across MPI ranks. The caller starts MPI, by MPI_Init or dbar_mpi_start; the library starts PETSc
 * if the caller has not. */
#ifndef DBAR_MPI_H
#define DBAR_MPI_H

#include <mpi.h>

#include "dbar.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Starts MPI unless it is running, for a caller that has no other use for it. The environment is left as it
 * was, so that the caller can start other MPI programs. Unless it fails, the caller calls MPI_Finalize.
 *
 * The tasks of an mpirun or srun become the ranks of MPI_COMM_WORLD. A process that is the only task, or has
 * DBAR_ALONE=1 in its environment, starts alone. Tasks that cannot find each other, or that have started MPI
 * in an earlier process, get DBAR_ERROR_INPUT. */
DBAR_API dbar_code dbar_mpi_start(void);

/* The same, but MPI_COMM_WORLD is always this process alone. That works under any launcher, in any number of
 * processes, and waits for no other task. */
DBAR_API dbar_code dbar_mpi_start_alone(void);

/* A plan that spreads its work over comm, which may be any intracommunicator, MPI_COMM_SELF included.
 * Only such a plan can use the fundamental and the direct method.
 *
 * Collective, as are dbar_reflection, dbar_invert, dbar_evolve, dbar_solve, dbar_exceptional_points, the
 * dbar_write functions and dbar_plan_destroy on the plan. Rank 0's potential is used; other ranks may pass
 * NULL. All other arguments must agree on all ranks. Every rank gets all results, and the same code and
 * message when a call fails on any of them. */
DBAR_API dbar_code dbar_plan_create_mpi(MPI_Comm comm, const dbar_potential *potential,
                                        const dbar_options *options, dbar_plan **plan);

/* dbar_merge, with the copying spread over comm. Collective. */
DBAR_API dbar_code dbar_merge_mpi(MPI_Comm comm, size_t count, const char *const *shards,
                                  const dbar_output *output, dbar_report *report);

#ifdef __cplusplus
}
#endif
#endif
