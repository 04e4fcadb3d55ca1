#include "distributed/team.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

enum { LONGEST_MESSAGE = 1 << 27 };

static team adopt(MPI_Comm comm)
{
    team ranks = {comm != MPI_COMM_NULL, comm, 0, 0};
    if (ranks.has_comm) {
        MPI_Comm_rank(comm, &ranks.rank);
        MPI_Comm_size(comm, &ranks.size);
    }
    return ranks;
}

team team_from_comm(MPI_Comm comm)
{
    MPI_Comm own;
    MPI_Comm_dup(comm, &own);
    return adopt(own);
}

team team_split(const team *all, int colour)
{
    if (!all->has_comm)
        return TEAM_ALONE;
    MPI_Comm part;
    MPI_Comm_split(all->comm, colour < 0 ? MPI_UNDEFINED : colour, all->rank, &part);
    return adopt(part);
}

void team_free(team *ranks)
{
    int finalized = 1;
    if (ranks->has_comm)
        MPI_Finalized(&finalized);
    if (!finalized)
        MPI_Comm_free(&ranks->comm);
    *ranks = (team){0};
}

int team_node_size(const team *ranks)
{
    if (ranks->size == 1)
        return 1;
    MPI_Comm comm;
    MPI_Comm_split_type(ranks->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &comm);
    team node = adopt(comm);
    int size = node.size;
    team_free(&node);
    return size;
}

dbar_code team_share_failure(const team *ranks, dbar_code code)
{
    if (ranks->size == 1)
        return code;
    int worst[] = {code == DBAR_OK ? 0 : code == DBAR_STOPPED ? 1 : 2, ranks->rank};
    MPI_Allreduce(MPI_IN_PLACE, worst, 1, MPI_2INT, MPI_MAXLOC, ranks->comm);
    if (worst[0] == 0)
        return DBAR_OK;
    struct {
        dbar_code code;
        char message[ERROR_MESSAGE_SIZE];
    } failure = {code, ""};
    strncpy(failure.message, dbar_last_error(), sizeof failure.message - 1);
    team_broadcast(ranks, worst[1], &failure, sizeof failure);
    return FAIL(failure.code, "%s", failure.message);
}

static void reduce(const team *ranks, double *values, size_t count, MPI_Op operation)
{
    for (size_t at = 0; ranks->size > 1 && at < count; at += LONGEST_MESSAGE)
        MPI_Allreduce(MPI_IN_PLACE, values + at, (int)MIN(count - at, LONGEST_MESSAGE), MPI_DOUBLE, operation,
                      ranks->comm);
}

void team_sum(const team *ranks, double *values, size_t count)
{
    reduce(ranks, values, count, MPI_SUM);
}

void team_max(const team *ranks, double *values, size_t count)
{
    reduce(ranks, values, count, MPI_MAX);
}

void team_broadcast(const team *ranks, int root, void *data, size_t bytes)
{
    for (size_t at = 0; ranks->size > 1 && at < bytes; at += LONGEST_MESSAGE)
        MPI_Bcast((char *)data + at, (int)MIN(bytes - at, LONGEST_MESSAGE), MPI_BYTE, root, ranks->comm);
}

static dbar_code gather_items(const team *ranks, const void *mine, size_t count, size_t item_size, void *all)
{
    int *counts = malloc(2 * (size_t)ranks->size * sizeof *counts), own = (int)count;
    dbar_code code = team_agree(ranks, counts ? DBAR_OK : FAIL_MEMORY());
    if (!code) {
        int *offsets = counts + ranks->size;
        MPI_Allgather(&own, 1, MPI_INT, counts, 1, MPI_INT, ranks->comm);
        for (int rank = 0; rank < ranks->size; rank++)
            offsets[rank] = rank ? offsets[rank - 1] + counts[rank - 1] : 0;
        MPI_Datatype item;
        MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
        MPI_Type_commit(&item);
        MPI_Allgatherv(mine, own, item, all, counts, offsets, item, ranks->comm);
        MPI_Type_free(&item);
    }
    free(counts);
    return code;
}

dbar_code team_gather(const team *ranks, const void *mine, size_t count, size_t item_size, void **all,
                      size_t *total)
{
    double sum = (double)count;
    team_sum(ranks, &sum, 1);
    *total = (size_t)sum;
    *all = sum <= INT_MAX ? malloc((*total + 1) * item_size) : NULL;
    dbar_code code = team_agree(ranks, *all ? DBAR_OK : FAIL_MEMORY());
    if (!code && ranks->size > 1)
        code = gather_items(ranks, mine, count, item_size, *all);
    else if (!code && count > 0)
        memcpy(*all, mine, count * item_size);
    if (code) {
        free(*all);
        *all = NULL;
    }
    return code;
}

dbar_code team_share_potential(const team *ranks, const dbar_potential *potential, dbar_potential **copy)
{
    size_t size = ranks->rank == 0 ? potential_pack(potential, NULL) : 0;
    team_broadcast(ranks, 0, &size, sizeof size);
    void *bytes = malloc(size + 1);
    *copy = NULL;
    dbar_code code = team_agree(ranks, bytes ? DBAR_OK : FAIL_MEMORY());
    if (!code) {
        if (ranks->rank == 0)
            potential_pack(potential, bytes);
        team_broadcast(ranks, 0, bytes, size);
        code = team_agree(ranks, potential_unpack(bytes, copy));
    }
    free(bytes);
    return code;
}
