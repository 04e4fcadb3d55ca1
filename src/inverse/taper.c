#include "inverse/taper.h"

#include <assert.h>

#include "base/numeric.h"

/* I_n(x), by its series. */
static double modified_bessel(int n, double x)
{
    double term = 1, sum = 0;
    for (int j = 1; j <= n; j++)
        term *= 0.5 * x / j;
    for (int j = 1; term > DBL_EPSILON * DBL_EPSILON * sum; j++) {
        sum += term;
        term *= 0.25 * x * x / (j * (j + n));
    }
    return sum;
}

/* By Neumann's addition theorem, I_0(beta sqrt(1 - x^2)) = I_0(beta / 2)^2 + 2 sum (-1)^m I_m(beta / 2)^2
 * T_2m(x). */
taper taper_create(double flat, double end, double stationary, double beta)
{
    assert(stationary <= flat && flat < end);
    taper self = {flat, end, beta, stationary};
    double here = 2 * pow(modified_bessel(0, 0.5 * beta), 2), total = 0;
    for (int m = 0; m < TAPER_TERMS / 2; m++) {
        double next = (m % 2 ? 2 : -2) * pow(modified_bessel(m + 1, 0.5 * beta), 2);
        total += self.series[m] = (here - next) / (2 * (2 * m + 1));
        here = next;
    }
    for (int m = 0; m < TAPER_TERMS / 2; m++)
        self.series[m] /= 2 * total;
    return self;
}

taper taper_scaled(const taper *self, double factor)
{
    taper scaled = *self;
    scaled.flat *= factor;
    scaled.end *= factor;
    return scaled;
}

static double phase_of(const taper *self, double abs_k)
{
    return self->stationary < 0 ? abs_k : (abs_k - self->stationary) * (abs_k - self->stationary);
}

double taper_weight(const taper *self, double abs_k)
{
    if (abs_k <= self->flat || abs_k >= self->end)
        return abs_k <= self->flat;
    double low = phase_of(self, self->flat),
           x = 2 * (phase_of(self, abs_k) - low) / (phase_of(self, self->end) - low) - 1;
    double twice_t2 = 4 * x * x - 2, next = 0, after = 0; /* Clenshaw's rule, in steps of two degrees */
    for (int m = TAPER_TERMS / 2 - 1; m >= 0; m--) {
        double here = self->series[m] + twice_t2 * next - after;
        after = next;
        next = here;
    }
    return 0.5 - x * (next - after);
}
