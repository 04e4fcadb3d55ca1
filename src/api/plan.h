/* What a plan is. */
#ifndef DBAR_API_PLAN_H
#define DBAR_API_PLAN_H

#include "dbar_mpi.h"
#include "methods/solver.h"

struct dbar_plan {
    run work;
    k_solver solver;
};

/* Each public call on a plan starts with this. */
static inline void plan_begin_call(dbar_plan *plan)
{
    run_begin_call(&plan->work, plan->solver.potential->facts.seconds);
}

/* Refuses a communicator that cannot be used. */
dbar_code check_communicator(MPI_Comm comm);

#endif
