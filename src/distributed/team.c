#include "distributed/team.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

enum { LONGEST_MESSAGE = 1 << 27 };

bool team_was_launched(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

/* A run on one workstation needs no network, and a lone process no daemon; both start faster without. Lone
 * processes would also race to make and remove one and the same session folder. */
void team_prepare_start(void)
{
    const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE"), *all = getenv("OMPI_COMM_WORLD_SIZE");
    if (!team_was_launched() || (here && all && strcmp(here, all) == 0 && !getenv("SLURM_JOB_ID")))
        setenv("OMPI_MCA_pml", "ob1", 0);
    if (team_was_launched())
        return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_btl", "self", 0);
}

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

/* Appends copies of root's rings to every rank's `to`. */
static dbar_code copy_series(const team *ranks, int root, const series *from, series *to)
{
    int count = ranks->rank == root ? from->count : 0;
    team_broadcast(ranks, root, &count, sizeof count);
    for (int i = 0; i < count; i++) {
        series_ring ring = ranks->rank == root ? from->ring[i] : (series_ring){0};
        team_broadcast(ranks, root, &ring, sizeof ring);
        dbar_code code = series_ring_allocate(&ring);
        TRY(team_agree(ranks, code ? code : series_append(to, &ring)));
        series_ring *added = &to->ring[to->count - 1];
        size_t bytes = series_ring_size(added) * sizeof *added->c;
        if (ranks->rank == root)
            memcpy(added->c, from->ring[i].c, bytes);
        team_broadcast(ranks, root, added->c, bytes);
    }
    return DBAR_OK;
}

dbar_code team_gather_series(const team *ranks, series *function)
{
    if (ranks->size == 1)
        return DBAR_OK;
    series whole = {0};
    dbar_code code = DBAR_OK;
    for (int root = 0; !code && root < ranks->size; root++)
        code = copy_series(ranks, root, function, &whole);
    series_free(function);
    *function = whole;
    return code;
}

dbar_code team_share_potential(const team *ranks, const dbar_potential *potential, dbar_potential **copy)
{
    dbar_potential *made = calloc(1, sizeof *made);
    dbar_code code = team_agree(ranks, made ? DBAR_OK : FAIL_MEMORY());
    if (!code) {
        if (ranks->rank == 0)
            made->facts = potential->facts;
        team_broadcast(ranks, 0, &made->facts, sizeof made->facts);
        code = copy_series(ranks, 0, ranks->rank == 0 ? &potential->q : NULL, &made->q);
    }
    if (code)
        dbar_potential_destroy(made);
    *copy = code ? NULL : made;
    return code;
}
