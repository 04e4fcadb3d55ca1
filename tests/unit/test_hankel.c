/* The Fourier transform of q against closed forms. */
#include <stdlib.h>

#include "unit.h"

static double complex transform_at(const dbar_potential *potential, double complex k)
{
    int band = potential->facts.band;
    double complex *modes = malloc((2 * band + 1) * sizeof *modes);
    assert_int_equal(potential_fourier_circle(potential, cabs(k), modes, NULL), DBAR_OK);
    double complex value = series_circle_sum(modes, band, k != 0 ? k / cabs(k) : 1);
    free(modes);
    return value;
}

static void rings_give_bessel_functions(void **state)
{
    (void)state;
    dbar_potential *potential = potential_of("r < 0.3 ? 2 : conj(z)^3");
    for (int step = 0; step < 26; step++) {
        double abs_k = 0.01 * pow(3, step);
        double complex turn = cexp(I * step), inner = 0.6 * j1(0.6 * abs_k) / abs_k;
        double complex outer = -cpow(turn, 3) * (jn(4, 2 * abs_k) - pow(0.3, 4) * jn(4, 0.6 * abs_k)) / abs_k;
        assert_at_most(cabs(transform_at(potential, abs_k * turn) - inner - outer),
                       3e-15 / sqrt(1 + 1e-4 * abs_k));
    }
    dbar_potential_destroy(potential);
}

static void a_wave_packet_gives_a_gaussian(void **state)
{
    (void)state;
    const double complex centre = 0.2 - 0.1 * I, carrier = 35 + 20 * I;
    dbar_potential *potential =
        potential_of("exp(-70 * abs(z - 0.2 + 0.1i)^2) * exp((35 + 20i) * z - conj((35 + 20i) * z))");
    for (int step = 0; step < 30; step++) {
        double complex shift = 1.7 * step * cexp(I * step);
        double complex truth = exp(-abs_squared(shift) / 70) / 70 * cexp(-2 * I * cimag(shift * centre));
        assert_at_most(cabs(transform_at(potential, carrier + shift) - truth), 1e-15);
    }
    dbar_potential_destroy(potential);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rings_give_bessel_functions),
                                       cmocka_unit_test(a_wave_packet_gives_a_gaussian)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
