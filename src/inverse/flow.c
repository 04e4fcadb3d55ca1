#include "inverse/flow.h"

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"

/* Under a taper the disk is cut into rings, which need fewer angles inside: one for each so many radians of
 * the time's phase, at most so many. */
static const double ring_phase = 60, most_rings = 12;

static int sample_flow(void *data, size_t count, const double complex *k, double complex *values)
{
    const flow *self = data;
    int stopped = self->reflection->sample(self->reflection->data, count, k, values);
    double complex correction = cexp(I * self->phase);
    for (size_t i = 0; i < count; i++) {
        values[i] = flow_turn(values[i], self->time, k[i]);
        if (self->window)
            values[i] *= correction * taper_weight(self->window, sqrt(abs_squared(k[i])));
    }
    return stopped;
}

static void declare_rings(const flow *self, source *turned)
{
    double flat = self->window->flat,
           each = fmax(ring_phase, 4 * fabs(self->time) * self->cut * self->cut / most_rings);
    int inside = 1 + (int)(4 * fabs(self->time) * flat * flat / each);
    int outside = 1 + (int)(4 * fabs(self->time) * (self->cut * self->cut - flat * flat) / each);
    for (int i = 1; i < inside + outside; i++)
        turned->breaks[turned->break_count++] = i <= inside
                                                    ? flat * sqrt((double)i / inside)
                                                    : flat + (self->cut - flat) * (i - inside) / outside;
}

dbar_code flow_potential(const flow *self, dbar_potential **potential)
{
    flow sampled = *self;
    source turned = {sample_flow, .data = &sampled, .noise = fmax(self->reflection->noise, DBL_MIN),
                     .digest = hash_bytes(self->reflection->digest, &self->time, sizeof self->time)};
    if (self->window) {
        float shape[] = {(float)self->window->flat, (float)self->window->beta};
        turned.digest = hash_bytes(turned.digest, shape, sizeof shape);
        declare_rings(self, &turned);
    }
    dbar_potential_options disk = DBAR_POTENTIAL_OPTIONS_INIT;
    disk.radius = self->cut;
    disk.sigma = self->sigma;
    TRY(potential_create(&turned, &disk, disk.radius, potential));
    (*potential)->facts.table = (table_origin){true, .time = self->time};
    return DBAR_OK;
}
