/* The ranks that work together. A team of one may have no communicator, so that MPI need not be started.
 * The functions that take a team are collective. */
#ifndef DBAR_DISTRIBUTED_TEAM_H
#define DBAR_DISTRIBUTED_TEAM_H

#include <mpi.h>

#include "potential/potential.h"

typedef struct team {
    bool has_comm;
    MPI_Comm comm;
    int rank, size;
} team;

#define TEAM_ALONE ((team){.size = 1})

/* Works on a duplicate of comm, so that messages cannot mix with the caller's. */
team team_from_comm(MPI_Comm comm);

/* The ranks with the same colour form a team; a negative colour gives a team of size 0. */
team team_split(const team *all, int colour);
void team_free(team *ranks);

/* How many of the ranks share this node's memory. */
int team_node_size(const team *ranks);

/* If any rank has failed, all return the code and hold the message of one that did. A real failure wins
 * over DBAR_STOPPED. */
dbar_code team_share_failure(const team *ranks, dbar_code code);

static inline dbar_code team_agree(const team *ranks, dbar_code code)
{
    dbar_code shared = team_share_failure(ranks, code);
    return shared ? shared : code; /* the same, but lets analysers see that a failure stays one */
}

void team_sum(const team *ranks, double *values, size_t count);
void team_max(const team *ranks, double *values, size_t count);
void team_broadcast(const team *ranks, int root, void *data, size_t bytes);

/* *all, from malloc, receives every rank's items in the order of the ranks. */
dbar_code team_gather(const team *ranks, const void *mine, size_t count, size_t item_size, void **all,
                      size_t *total);

/* Every rank gets a copy of rank 0's potential. On failure, too, the caller destroys it. */
dbar_code team_share_potential(const team *ranks, const dbar_potential *potential, dbar_potential **copy);

/* The part of count items that falls to this rank; not collective. */
static inline void team_portion(const team *ranks, uint64_t count, uint64_t *first, uint64_t *end)
{
    uint64_t each = count / ranks->size, extra = count % ranks->size, rank = ranks->rank;
    *first = each * rank + (rank < extra ? rank : extra);
    *end = *first + each + (rank < extra);
}

#endif
