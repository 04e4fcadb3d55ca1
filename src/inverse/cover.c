#include "inverse/cover.h"

#include <stdlib.h>

#include "base/error.h"
#include "model/costs.h"
#include "sweep/keys.h"
#include "sweep/values.h"

/* The sweep is planned for a polar grid of so many radii and angles, for which patches always pay. */
enum { DENSE_RADII = 1 << 16, DENSE_ANGLES = 4096, NOISE_SAMPLES = 512 };

/* The patches reach this little further, for rounding. A peak of R counts from this share of the allowed
 * error on, if it is above that of q. */
static const double reach_room = 1.001, peak_share = 1e-3;

static int sample_cover(void *data, size_t count, const double complex *k, double complex *values)
{
    const disk_cover *self = data;
    dbar_value *found = malloc(count * sizeof *found);
    dbar_code code = found ? sweep_values_at(&self->patches, count, k, found) : FAIL_MEMORY();
    for (size_t i = 0; !code && i < count; i++)
        values[i] = found[i].value;
    free(found);
    return code != DBAR_OK;
}

dbar_code disk_cover_start(k_solver *solver, double allowed, double smooth_cut, disk_cover *self)
{
    const potential_facts *facts = &solver->potential->facts;
    double radius = facts->radius, last_peak = smooth_cut > 0 ? smooth_cut : facts->frequency / radius;
    if (smooth_cut == 0 && solver_can_scan(solver)) {
        TRY(solver_scan_spectrum(solver));
        last_peak =
            spectrum_last_peak(&solver->spectrum, fmax(peak_share * allowed * radius, facts->error)) / radius;
    }
    double inner = facts->peak > 0 ? radius * facts->strength / facts->peak : radius;
    self->data = (scattering){{sample_cover, .data = self},
                              .sigma = facts->sigma,
                              .inner = facts->break_count > 0 ? fmin(inner, facts->breaks[0]) : inner,
                              .outer = radius,
                              .peak = facts->peak / radius,
                              .last_peak = last_peak};
    return DBAR_OK;
}

dbar_code disk_cover_extend(disk_cover *self, k_solver *solver, store *saved, double reach, double allowed)
{
    point_set dense;
    double scale = fmax(DBL_MIN, potential_scale(&solver->potential->facts));
    solver->tol = fmax(least_cover_tolerance, fmin(1e-6, allowed / (scale * reach * reach)));
    self->data.reach = reach;
    self->complete = false;
    sweep_free(&self->patches);
    TRY(points_polar(DENSE_RADII, solver->potential->facts.radial ? 1 : DENSE_ANGLES, reach_room * reach,
                     &dense));
    TRY(sweep_start(solver, saved, KEY_COVERS + self->sweeps++, &dense, &self->patches));
    TRY(sweep_cover(&self->patches));
    self->complete = self->patches.all_covered;
    return DBAR_OK;
}

void disk_cover_free(disk_cover *self)
{
    sweep_free(&self->patches);
}

dbar_code disk_cover_source(const disk_cover *self, double radius, source *reflection)
{
    double complex k[NOISE_SAMPLES];
    dbar_value found[NOISE_SAMPLES];
    for (int i = 0; i < NOISE_SAMPLES; i++)
        k[i] = radius * (i + 0.5) / NOISE_SAMPLES * cexp(I * i);
    TRY(sweep_values_at(&self->patches, NOISE_SAMPLES, k, found));
    *reflection = self->data.reflection;
    for (int i = 0; i < NOISE_SAMPLES; i++)
        reflection->noise += found[i].error * (2 * i + 1) / (NOISE_SAMPLES * NOISE_SAMPLES);
    return DBAR_OK;
}
