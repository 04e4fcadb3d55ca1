/* Series on annuli: every kernel against the definition, and the fit of waves against a known function. */
#include <stdlib.h>

#include "base/hash.h"
#include "base/system.h"
#include "table/waves.h"
#include "unit.h"

enum { COUNT = 61, TERMS = 10, MODES = 7 };

static double radial_function(const modal_series *series, int term, double abs_k)
{
    if (series->wave_count == 0)
        return cos(term * acos((2 * abs_k - series->low - series->high) / (series->high - series->low)));
    const wave *one = series->waves;
    while (term >= 2 * one->powers)
        term -= 2 * one++->powers;
    int power = one->first_power + term / 2;
    return pow(series->scale / abs_k, 0.5 * power) * (term % 2 ? sin : cos)(one->frequency * abs_k);
}

static double complex by_definition(const modal_series *series, double complex k)
{
    double complex sum = 0;
    for (int mode = 0; mode < series->modes; mode++)
        for (int term = 0; term < TERMS; term++)
            sum += CMPLX(series->coefficients[2 * mode * TERMS + term],
                         series->coefficients[(2 * mode + 1) * TERMS + term]) *
                   radial_function(series, term, cabs(k)) *
                   cexp(I * (series->lowest + series->order * mode) * carg(k));
    return sum;
}

static void kernels_sum_the_series(void **state)
{
    (void)state;
    const wave waves[] = {{2, 3, 3}, {0, 4, 2}};
    double coefficients[2 * MODES * TERMS], abs_k[COUNT];
    double complex k[COUNT], values[COUNT], mirrored[COUNT], alone;
    double *scratch = system_allocate(modal_scratch(TERMS, MODES) * sizeof *scratch);
    for (size_t i = 0; i < COUNT_OF(coefficients); i++)
        coefficients[i] = hash_uniform(1, i) - 0.5;
    for (int i = 0; i < COUNT; i++)
        abs_k[i] = cabs(k[i] = (21 + 18 * hash_uniform(2, i)) * cexp(I * i));
    for (int index = 0; kernel_available(index); index++)
        for (int seed = 0; seed < 2 * MODES; seed++) {
            modal_series series = {TERMS,          1 + seed / 2, seed - 9, 1 + seed % 3, coefficients,
                                   2 * (seed % 2), waves,        20,       20,           40};
            kernel_available(index)->sum_modes(&series, COUNT, k, abs_k, values, mirrored, scratch);
            for (int i = 0; i < COUNT; i++) {
                assert_at_most(cabs(values[i] - by_definition(&series, k[i])), 5e-14);
                kernel_available(index)->sum_modes(&series, 1, &(double complex){-conj(k[i])}, abs_k + i,
                                                   &alone, NULL, scratch);
                assert_true(alone == mirrored[i]);
            }
        }
    free(scratch);
}

/* The Fourier transform of the disk has the first harmonic, with every other power. */
static void fitted_waves_hold_beyond_their_nodes(void **state)
{
    (void)state;
    wave_model model;
    wave_fit fit;
    double nodes[MAX_WAVE_NODES];
    double complex values[MAX_WAVE_NODES];
    int count = 0;
    assert_true(
        wave_model_create(&(wave_sources){1, {1}, .amplitude = 0.6, .scale = 2}, 25, 1e-15, 3, &model));
    assert_int_equal(wave_model_design(&model, 1e6, 400, 1e-13, nodes, &count), DBAR_OK);
    assert_in_range(count, 10, 80);
    for (int i = 0; i < count; i++)
        values[i] = j1(2 * nodes[i]) / nodes[i];
    assert_int_equal(wave_fit_create(&model, count, nodes, 1, values, &fit), DBAR_OK);
    polar_patch patch = {25, INFINITY, .rays = single_ray(0)};
    assert_int_equal(wave_fit_patch(&fit, 0, &patch), DBAR_OK);
    double *scratch = polar_patch_scratch(&patch, 1);
    for (int i = 0; i < 200; i++) {
        double abs_k = 25 * pow(4e4, hash_uniform(3, i)), bound;
        double complex value;
        polar_patch_evaluate(&patch, kernel_available(0), 1, &(double complex){abs_k}, &abs_k, &value, NULL,
                             scratch);
        assert_int_equal(wave_fit_bound(&fit, abs_k, abs_k, 1e-15, &bound), DBAR_OK);
        assert_at_most(cabs(value - j1(2 * abs_k) / abs_k), bound + 1e-17);
        assert_at_most(bound, 1e-12);
    }
    free(scratch);
    free(patch.data);
    wave_fit_free(&fit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_sum_the_series),
                                       cmocka_unit_test(fitted_waves_hold_beyond_their_nodes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
