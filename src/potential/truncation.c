#include "potential/truncation.h"

#include "base/numeric.h"
#include "model/errors.h"

size_t truncation_bytes(const truncation *self)
{
    return sizeof *self + (size_t)self->side * self->side * sizeof *self->map;
}

double stationary_reach(double time, double outer, double abs_z)
{
    return time != 0 ? (abs_z + outer) / (4 * fabs(time)) : INFINITY;
}

/* The first order falls away from the map, so its edge serves for all beyond. */
static double first_order(const truncation *self, double complex z)
{
    if (self->side == 0)
        return 0;
    double last = self->side - 1, middle = 0.5 * self->side + 0.5;
    size_t column = (size_t)fmax(0, fmin(last, creal(z) / self->spacing + middle));
    size_t row = (size_t)fmax(0, fmin(last, cimag(z) / self->spacing + middle));
    return self->map[row * self->side + column];
}

/* Waves from beyond the flat part that have come this far by this time. */
static double missing_waves(const truncation *self, double abs_z)
{
    double abs_k = fmax(self->flat, fmax(abs_z - self->outer, self->inner - abs_z) / (4 * fabs(self->time)));
    double stationary = stationary_waves_gain * sqrt(sqrt(1 + abs_k * self->outer)) /
                        (fabs(self->time) * abs_k * sqrt(abs_k));
    return self->amplitude * fmin(stationary, largest_wave_loss / sqrt(self->inner));
}

double truncation_at(const truncation *self, double complex z)
{
    double lost = first_order(self, z), abs_z = sqrt(abs_squared(z));
    if (self->time == 0)
        return lost + self->still;
    double stationary = stationary_reach(self->time, self->outer, abs_z);
    double ratio = fmin(largest_stationary_ratio, (stationary + self->own_frequency) / self->flat);
    lost += self->uncorrected + self->moving * ratio * ratio / (1 - ratio * ratio);
    return stationary > self->flat ? lost + self->still + missing_waves(self, abs_z) : lost;
}
