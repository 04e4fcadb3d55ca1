#include "polar/solution.h"

#include <stdlib.h>

#include "base/options.h"

/* f becomes factor * conj(f). */
static void conjugate(series *function, double factor)
{
    for (series_ring *ring = function->ring; ring < function->ring + function->count; ring++)
        for (int n = 0; n <= ring->band; n++)
            for (int j = 0; j < ring->degrees; j++) {
                double complex ahead = series_mode(ring, n)[j], behind = series_mode(ring, -n)[j];
                series_mode(ring, n)[j] = factor * conj(behind);
                series_mode(ring, -n)[j] = factor * conj(ahead);
            }
}

dbar_code solution_from_workspace(workspace *space, const iterative_record *record, dbar_solution *solution)
{
    panel_reading readings[GRID_MAX_PANELS];
    TRY(workspace_need(space, VECTOR_BASIS));
    double *first = space->vector[VECTOR_SOLUTION], *second = space->vector[VECTOR_BASIS];
    grid_apply_t(space->mesh, space->vector[VECTOR_WEIGHT], first, second, readings);
    TRY(grid_series(space->mesh, first, &solution->phi[0]));
    TRY(grid_series(space->mesh, second, &solution->phi[1]));
    conjugate(&solution->phi[1], space->potential->facts.sigma);
    solution->steps = record->primal.products;
    memcpy(solution->history, record->primal.history, solution->steps * sizeof(double));
    return DBAR_OK;
}

static dbar_code damp_ring(const series_ring *psi, double complex k, int which, series *phi, double *peak)
{
    int margin = 12 + (int)(2 * cabs(k)), nr = psi->degrees + margin, nphi = 2 * (psi->band + margin);
    size_t points = (size_t)nr * nphi;
    double complex *z = malloc(2 * points * sizeof *z), *values = z + points;
    if (!z)
        return FAIL_MEMORY();
    for (size_t i = 0; i < points; i++)
        z[i] = gauss_node((int)(i / nphi), nr, psi->inner, psi->outer) * unit_root((int64_t)(i % nphi), nphi);
    series_ring ring = {.inner = psi->inner, .outer = psi->outer};
    dbar_code code = series_ring_evaluate(psi, points, z, values);
    for (size_t i = 0; !code && i < points; i++) {
        values[i] *= cexp(which ? -conj(k * z[i]) : -k * z[i]);
        *peak = fmax(*peak, which ? 0 : cabs(values[i]));
    }
    if (!code)
        code = series_ring_from_values(&ring, values, nr, nphi);
    free(z);
    return code ? code : series_append(phi, &ring);
}

static double complex rim_mode(const series *function, int n)
{
    const series_ring *ring = &function->ring[function->count - 1];
    double complex sum = 0;
    for (int j = ring->degrees - 1; j >= 0; j--)
        sum += series_mode(ring, n)[j];
    return sum;
}

dbar_code solution_from_psi(const series psi[2], double complex k, dbar_solution *solution, double *defect,
                            double *peak)
{
    *defect = *peak = 0;
    for (int which = 0; which < 2; which++) {
        series *phi = &solution->phi[which];
        for (int i = 0; i < psi[which].count; i++)
            TRY(damp_ring(&psi[which].ring[i], k, which, phi, peak));
        for (int n = 0; n <= phi->ring[phi->count - 1].band; n++)
            *defect += cabs(rim_mode(phi, which ? -n : n) - (n == 0 && which == 0));
    }
    return DBAR_OK;
}

/* Outside the disk Phi1 - 1 is a series in 1/z, and Phi2 one in 1/conj(z). */
static dbar_code evaluate_outside(const series *phi, int which, size_t count, const double complex *z,
                                  double complex *values)
{
    int band = phi->ring[phi->count - 1].band;
    double complex *modes = malloc((band + 1) * sizeof *modes);
    if (!modes)
        return FAIL_MEMORY();
    for (int n = 1; n <= band; n++)
        modes[n] = rim_mode(phi, which ? n : -n);
    for (size_t i = 0; i < count; i++) {
        double r = cabs(z[i]);
        double complex ratio = (which ? z[i] : conj(z[i])) / r / r, sum = 0;
        for (int n = band; n > 0; n--)
            sum = (sum + modes[n]) * ratio;
        values[i] = sum + !which;
    }
    free(modes);
    return DBAR_OK;
}

/* Evaluates at those points that lie on ring index, or outside the disk if there is no such ring. */
static dbar_code evaluate_ring(const dbar_solution *solution, int index, size_t count,
                               const double complex *z, size_t *chosen, double complex *scratch,
                               double complex *const out[2])
{
    const series *phi = solution->phi;
    bool outside = index == phi->count;
    double low = index ? phi->ring[index - 1].outer : -1, high = outside ? INFINITY : phi->ring[index].outer;
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        double complex point = z[i] / solution->radius;
        if (cabs(point) > low && cabs(point) <= high) {
            scratch[found] = point;
            chosen[found++] = i;
        }
    }
    for (int which = 0; found && which < 2; which++) {
        if (!out[which])
            continue;
        TRY(outside ? evaluate_outside(&phi[which], which, found, scratch, scratch + count)
                    : series_ring_evaluate(&phi[which].ring[index], found, scratch, scratch + count));
        for (size_t i = 0; i < found; i++)
            out[which][chosen[i]] = scratch[count + i];
    }
    return DBAR_OK;
}

dbar_code dbar_solution_phi(const dbar_solution *solution, size_t count, const dbar_complex *z,
                            dbar_complex *phi1, dbar_complex *phi2)
{
    REQUIRE(solution && (z || count == 0));
    for (size_t i = 0; i < count; i++)
        if (!isfinite(cabs(z[i] / solution->radius)))
            return FAIL(DBAR_ERROR_INPUT, "point %zu is not finite", i);
    size_t *chosen = malloc((count + 1) * sizeof *chosen);
    double complex *scratch = malloc(2 * (count + 1) * sizeof *scratch);
    dbar_code code = chosen && scratch ? DBAR_OK : FAIL_MEMORY();
    for (int index = 0; !code && index <= solution->phi->count; index++)
        code = evaluate_ring(solution, index, count, z, chosen, scratch, (double complex *[]){phi1, phi2});
    free(chosen);
    free(scratch);
    return code;
}

dbar_code dbar_solution_psi(const dbar_solution *solution, size_t count, const dbar_complex *z,
                            dbar_complex *psi1, dbar_complex *psi2)
{
    TRY(dbar_solution_phi(solution, count, z, psi1, psi2));
    for (size_t i = 0; i < count; i++) {
        double complex growth = cexp(solution->k * z[i]);
        if (psi1)
            psi1[i] *= growth;
        if (psi2)
            psi2[i] *= conj(growth);
    }
    return DBAR_OK;
}

void dbar_solution_value(const dbar_solution *solution, dbar_value *value)
{
    if (solution && value)
        *value = solution->value;
}

size_t dbar_solution_ring_count(const dbar_solution *solution)
{
    return solution ? solution->phi->count : 0;
}

dbar_code dbar_solution_ring(const dbar_solution *solution, size_t index, dbar_ring *ring)
{
    REQUIRE(ring && index < dbar_solution_ring_count(solution));
    const series_ring *first = &solution->phi[0].ring[index];
    *ring = (dbar_ring){first->inner * solution->radius,
                        first->outer * solution->radius,
                        2 * first->band + 1,
                        first->degrees,
                        first->c,
                        solution->phi[1].ring[index].c};
    return DBAR_OK;
}

size_t dbar_solution_history(const dbar_solution *solution, const double **residuals)
{
    if (residuals)
        *residuals = solution ? solution->history : NULL;
    return solution ? solution->steps : 0;
}

void dbar_solution_destroy(dbar_solution *solution)
{
    for (int which = 0; solution && which < 2; which++)
        series_free(&solution->phi[which]);
    free(solution);
}
