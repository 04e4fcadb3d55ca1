/* libdbar across MPI ranks. The caller starts MPI; the library starts PETSc if the caller has not. */
#ifndef DBAR_MPI_H
#define DBAR_MPI_H

#include <mpi.h>

#include "dbar.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A plan that spreads its work over comm, which may be any intracommunicator, MPI_COMM_SELF included.
 * Only such a plan can use the fundamental and the direct method.
 *
 * Collective, as are dbar_reflection, dbar_invert, dbar_solve, dbar_exceptional_points and
 * dbar_plan_destroy on the plan. Rank 0's potential is used; other ranks may pass NULL. All other
 * arguments must agree on all ranks. Every rank gets all results, and the same code and message when a
 * call fails on any of them. */
DBAR_API dbar_code dbar_plan_create_mpi(MPI_Comm comm, const dbar_potential *potential,
                                        const dbar_options *options, dbar_plan **plan);

#ifdef __cplusplus
}
#endif
#endif
