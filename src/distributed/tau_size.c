#include "distributed/tau_size.h"

#include "base/error.h"

/* An automatic grid is no larger than this buys on each rank, and the estimates say what it misses. */
static const double longest_seconds = 90;

/* Fitted to timings of MUMPS and ScaLAPACK; bench/speed.py compares the two. */
void tau_size_estimate(const fundamental_request *request, tau_size *size)
{
    const series *q = &size->panels->q;
    double unknowns = 4.0 * size->half * size->degrees * q->count, sparse = 0.04, entries = 0;
    for (int i = 0; i < q->count; i++) {
        double modes = fmin(2 * size->half, 2 * q->ring[i].band + 1), own = unknowns / q->count;
        double width = fmin(size->degrees, 2 * q->ring[i].degrees + 3);
        double front = fmin(0.5 * own, 2 * modes * sqrt(width * size->degrees));
        sparse += own * (1.2e-6 * size->modes + (2e-7 + 1e-8 * size->modes) * modes * width +
                         1.5e-10 * front * front);
        entries += own * (modes * width + 3 * front);
    }
    double dense = 0.01 + unknowns * unknowns * (4e-8 + 7e-11 * unknowns);
    /* ScaLAPACK gains more from further ranks than MUMPS does. Options for PETSc mean that it is wanted. */
    bool denser = dense < sparse * (size->ranks > 1 ? 1.3 : 1) && !request->arguments;
    size->kind = request->kind ? request->kind : denser ? FACTOR_DENSE : FACTOR_SPARSE;
    size->seconds = size->kind == FACTOR_DENSE ? dense : sparse;
    size->bytes = size->kind == FACTOR_DENSE ? 16 * unknowns * unknowns : 40 * entries;
}

dbar_code tau_size_predict(const dbar_potential *potential, const fundamental_request *request,
                           tau_size *size)
{
    TRY(partition_create(potential, 1, false, &size->panels));
    resolution plan;
    resolution_predict(size->panels, &potential->facts, 0.5 * request->reach, 1e-3 * request->tol, &plan);
    size->modes = rim_modes(request->reach, request->keep_basis ? 1e-3 * request->tol : request->tol);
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
    return size->bytes < fmin(0.7 * memory, 3e10);
}

dbar_code fundamental_cost(const dbar_potential *potential, const fundamental_request *request,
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
    return size->seconds <= longest_seconds * MAX(1, size->ranks);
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
