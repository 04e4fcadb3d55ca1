/* A panel's tables in single precision. */
#include "base/error.h"
#include "base/numeric.h"
#include "base/system.h"
#include "spectral/panel.h"

/* From [mode / ring->lanes][degree][mode % ring->lanes] to the same with other lanes. */
static void regroup(const panel *ring, int modes, int lanes, const double *table, float *into)
{
    for (int m = 0; m < modes; m += ring->lanes, table += (size_t)ring->nr * ring->lanes) {
        float *target = into + (size_t)(m / lanes) * lanes * ring->nr + m % lanes;
        for (int j = 0; j < ring->nr; j++)
            for (int lane = 0; lane < ring->lanes; lane++)
                target[j * lanes + lane] = (float)table[j * ring->lanes + lane];
    }
}

static int twiddle_count(const fft_stage *stage)
{
    return stage->length - stage->length / stage->radix;
}

/* All stages together have fewer twiddles than the plan has points. */
static void narrow_twiddles(fft_plan *plan, float complex *into)
{
    for (fft_stage *stage = plan->stage; stage < plan->stage + plan->stages; into += twiddle_count(stage++)) {
        stage->single.twiddle = into;
        for (int i = 0; i < twiddle_count(stage); i++)
            into[i] = (float complex)stage->twiddle[i];
    }
}

dbar_code panel_add_single(panel *ring, int lanes)
{
    size_t nr = ring->nr, nphi = ring->nphi, tridiagonal = ring->inner > 0 ? nphi : nphi / 2;
    float *block = system_allocate((nr * (nphi + tridiagonal) + 3 * nphi + 5 * nr) * sizeof *block);
    if (!block)
        return FAIL_MEMORY();
    ring->single.pivot = block;
    ring->single.homogeneous = block + nr * nphi;
    ring->single.transmission = ring->single.homogeneous + nr * tridiagonal;
    ring->single.area = ring->single.transmission + nphi;
    ring->single.half_shift = (float complex *)(ring->single.area + nr);
    regroup(ring, ring->nphi, lanes, ring->pivot, ring->single.pivot);
    regroup(ring, (int)tridiagonal, lanes, ring->homogeneous, ring->single.homogeneous);
    for (size_t m = 0; m < tridiagonal; m++)
        ring->single.transmission[m] = (float)ring->transmission[m];
    for (size_t j = 0; j < nr; j++) {
        ring->single.area[j] = (float)ring->area[j];
        ring->single.half_shift[j] = (float complex)ring->half_shift[j];
    }
    narrow_twiddles(&ring->radial, ring->single.half_shift + nr);
    narrow_twiddles(&ring->angular, ring->single.half_shift + 2 * nr);
    return DBAR_OK;
}
