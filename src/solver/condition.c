#include "solver/condition.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "solver/arnoldi.h"
#include "solver/outcome.h"

/* A fixed polynomial with random coefficients, so that the estimate does not depend on the grid. */
static void fill_generic(const workshop *shop, double *field)
{
    const grid *mesh = shop->mesh;
    int band = (int)fmin(3 + 1.5 * shop->potential->facts.depth, 1000);
    memset(field, 0, mesh->doubles * sizeof *field);
    for (const panel *ring = mesh->ring; ring < mesh->ring + mesh->count; field += panel_doubles(ring++))
        for (int n = -MIN(band, ring->nphi / 2 - 1); n <= MIN(band, ring->nphi / 2 - 1); n++) {
            double c[4];
            for (int i = 0; i < 4; i++)
                c[i] = (hash_uniform(i, 1000 + n) - 0.5) / (1 + abs(n));
            for (int slot = 0; slot < ring->nr; slot++) {
                double *value = field + panel_offset(ring, slot, (n + ring->nphi) % ring->nphi);
                double r = ring->r[slot], power = __builtin_powi(fmax(r, 1e-3), MIN(abs(n), 30));
                value[0] = power * (c[0] + c[1] * (2 * r * r - 1));
                value[ring->lanes] = power * (c[2] + c[3] * (2 * r * r - 1));
            }
        }
}

/* Once GMRES has reduced a generic residual this far, its space holds every vector that A nearly kills. */
static dbar_code explore(workshop *shop, double complex k, double accuracy, double finer, double reduction,
                         double enough)
{
    layout plan;
    TRY(workshop_layout(shop, cabs(k), accuracy, false, &plan));
    for (int i = 0; i < plan.panels->q.count; i++)
        plan.size[i] = (panel_size){(int)(finer * plan.size[i].nr), (int)(finer * plan.size[i].nphi)};
    layout_round(&plan);
    TRY(workshop_use(shop, &plan));
    TRY(workshop_need(shop, VECTOR_BASIS));
    grid_weigh(shop->mesh, k, false, shop->vector[VECTOR_WEIGHT]);
    double *start = shop->vector[VECTOR_BASIS];
    fill_generic(shop, start);
    double norm = sqrt(creal(grid_combine(shop->mesh, 1, start, 0, NULL, start)));
    arnoldi_start(shop, 1, norm);
    product_reading reading;
    do
        TRY(arnoldi_step(shop, &reading));
    while (arnoldi_residual(shop->arnoldi) > reduction * norm && shop->arnoldi->steps < shop->krylov_limit &&
           (shop->arnoldi->steps % 4 || arnoldi_smallest_singular_value(shop->arnoldi) > enough));
    return DBAR_OK;
}

static dbar_code explore_closely(workshop *shop, double complex k, double finer)
{
    return explore(shop, k, 1e-13, finer, 1e-11, 1e-14);
}

dbar_code condition_estimate(workshop *shop, double complex k, double *condition)
{
    const double suspicious = 0.01;
    TRY(explore(shop, k, 1e-5, 1, 1e-3, suspicious));
    if (arnoldi_smallest_singular_value(shop->arnoldi) <= suspicious)
        TRY(explore_closely(shop, k, 1.25));
    *condition = 1 / fmax(1e-17, fmin(1, arnoldi_smallest_singular_value(shop->arnoldi)));
    return DBAR_OK;
}

dbar_code condition_eigenvalue(workshop *shop, double complex k, double finer, double *modulus)
{
    TRY(explore_closely(shop, k, finer));
    return arnoldi_smallest_eigenvalue(shop->arnoldi, modulus);
}
