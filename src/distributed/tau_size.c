#include "distributed/tau_size.h"

#include "base/error.h"
#include "model/costs.h"

/* The columns are resolved to this share of the tolerance, since the CGO conditions cancel. */
static const double column_accuracy = 1e-3;

/* The factors may take this share of the memory, and no more bytes than 32-bit indices can address. */
static const double memory_share = 0.7, most_bytes = 3e10;

void tau_size_estimate(const fundamental_request *request, tau_size *size)
{
    const series *q = &size->panels->q;
    double unknowns = 4.0 * size->half * size->degrees * q->count, sparse = sparse_start_seconds, entries = 0;
    for (int i = 0; i < q->count; i++) {
        double modes = fmin(2 * size->half, 2 * q->ring[i].band + 1), own = unknowns / q->count;
        double width = fmin(size->degrees, 2 * q->ring[i].degrees + 3);
        double front = fmin(0.5 * own, 2 * modes * sqrt(width * size->degrees));
        sparse += sparse_lu_seconds(own, modes * width, front, size->modes);
        entries += own * (modes * width + sparse_fill_fronts * front);
    }
    double dense = dense_lu_seconds(unknowns);
    /* Options for PETSc mean that it is wanted. */
    bool denser = dense < sparse * (size->ranks > 1 ? dense_parallel_advantage : 1) && !request->arguments;
    size->kind = request->kind ? request->kind : denser ? DBAR_FACTOR_DENSE : DBAR_FACTOR_SPARSE;
    size->seconds = size->kind == DBAR_FACTOR_DENSE ? dense : sparse;
    size->bytes = size->kind == DBAR_FACTOR_DENSE ? 16 * unknowns * unknowns : sparse_entry_bytes * entries;
}

dbar_code tau_size_predict(const dbar_potential *potential, const fundamental_request *request,
                           tau_size *size)
{
    TRY(partition_create(potential, 1, false, &size->panels));
    resolution plan;
    resolution_predict(size->panels, &potential->facts, 0.5 * request->reach, column_accuracy * request->tol,
                       &plan);
    size->modes =
        rim_modes(request->reach, request->keep_basis ? column_accuracy * request->tol : request->tol);
    size->degrees = 0;
    for (int i = 0; i < size->panels->q.count; i++)
        size->degrees = MAX(size->degrees, plan.size[i].nr + 4);
    size->half =
        MAX(size->modes + size->panels->window + 1, plan.size[size->panels->q.count - 1].nphi / 2 + 4);
    size->degrees = request->nr ? request->nr : size->degrees;
    size->half = request->nphi ? (request->nphi + 1) / 2 : size->half;
    size->modes = request->nphi && request->keep_basis ? RIM_MAX_MODES : size->modes;
    size->modes = MIN(size->modes, size->half);
    tau_size_estimate(request, size);
    return DBAR_OK;
}

bool tau_size_fits(const tau_size *size, double memory)
{
    return size->bytes < fmin(memory_share * memory, most_bytes);
}

dbar_code tau_size_seconds(const dbar_potential *potential, const fundamental_request *request,
                           double *seconds)
{
    tau_size size = {0};
    dbar_code code = tau_size_predict(potential, request, &size);
    *seconds =
        tau_size_fits(&size, request->memory) && tau_size_is_affordable(&size) ? size.seconds : INFINITY;
    partition_destroy(size.panels);
    return code;
}

bool tau_size_is_affordable(const tau_size *size)
{
    return size->seconds <= longest_factoring_seconds * MAX(1, size->ranks);
}

void tau_size_make_affordable(const fundamental_request *request, tau_size *size)
{
    while (!tau_size_is_affordable(size) && !request->nr && !request->nphi && size->half > 8) {
        size->half -= 1 + size->half / 20;
        size->degrees -= size->degrees / 20;
        size->modes = MIN(size->modes, size->half - 4);
        tau_size_estimate(request, size);
    }
}
