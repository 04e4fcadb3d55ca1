/* Chebyshev patches, and the symmetries of point sets. */
#include "base/hash.h"
#include "table/patch.h"
#include "table/points.h"
#include "unit.h"

static double complex with_pole(double complex place, double distance)
{
    return cexp(I * cimag(place)) / (creal(place) - 0.3 + I * distance);
}

/* From slow to fast decay, and from loose to tight accuracy, the tail must bound the true error. */
static void tail_bounds_the_error(void **state)
{
    (void)state;
    static double complex values[PATCH_MAX_NODES * 24];
    for (int step = 0; step < 7; step++)
        for (int nodes = 24; nodes <= PATCH_MAX_NODES; nodes += 24) {
            double distance = 0.1 * pow(1.5, step), error = 0;
            patch_shape shape = {{-1, 2}, {1, 5}, {nodes, 24}};
            for (int i = 0; i < patch_size(&shape); i++)
                values[i] = with_pole(patch_point(&shape, i), distance);
            assert_int_equal(patch_fit(&shape, values), DBAR_OK);
            double complex places[300], fitted[300];
            for (int i = 0; i < 300; i++)
                places[i] = CMPLX(2 * hash_uniform(1, i) - 1, 2 + 3 * hash_uniform(2, i / 11));
            assert_int_equal(patch_evaluate(&shape, values, 300, places, fitted), DBAR_OK);
            for (int i = 0; i < 300; i++)
                error = worse(error, cabs(fitted[i] - with_pole(places[i], distance)));
            double tail = patch_tail(&shape, values, 0) + patch_tail(&shape, values, 1);
            assert_true(isfinite(error) && isfinite(tail));
            if (tail < 1e-2)
                assert_at_most(error, tail + 5e-14);
            if (distance * nodes > 50)
                assert_at_most(tail, 1e-13);
        }
}

static void cone_between_nodes_is_noticed(void **state)
{
    (void)state;
    patch_shape shape = {{-2, -2}, {2, 2}, {24, 32}};
    float values[24 * 32];
    for (int seed = 0; seed < 200; seed++)
        for (int lifted = 0; lifted < 2; lifted++) {
            double complex tip = CMPLX(4 * hash_uniform(3, seed) - 2, 4 * hash_uniform(4, seed) - 2);
            for (int i = 0; i < patch_size(&shape); i++)
                values[i] = (float)fmin(1, 0.5 * lifted + cabs(patch_point(&shape, i) - tip));
            assert_int_equal(patch_may_vanish(&shape, values), !lifted);
        }
}

/* Returns how many points are their own twins. */
static uint64_t check_twins(const point_set *points, bool radial)
{
    uint64_t own = 0;
    for (uint64_t i = 0; i < points->count; i++) {
        bool conjugate, again;
        uint64_t twin = points_twin(points, i, radial, true, &conjugate);
        double complex k = points_at(points, i), other = points_at(points, twin);
        assert_int_equal(points_twin(points, twin, radial, true, &again), twin);
        assert_at_most(radial ? fabs(cabs(k) - cabs(other)) : cabs(k - (conjugate ? -other : other)), 2e-15);
        own += twin == i;
    }
    return own;
}

static void twins_are_images_under_the_symmetry(void **state)
{
    (void)state;
    point_set points;
    assert_int_equal(points_grid(9, 3, &points), DBAR_OK);
    assert_int_equal(check_twins(&points, true), 15);
    assert_int_equal(check_twins(&points, false), 41);
    points_keep_shard(&points, 1, 3);
    assert_int_equal(check_twins(&points, false), 14);
    assert_int_equal(points_polar(5, 12, 3, &points), DBAR_OK);
    assert_int_equal(check_twins(&points, true), 5);
    assert_int_equal(check_twins(&points, false), 30);
    assert_int_equal(points_line(CMPLX(-1, 2), CMPLX(1, -2), 10, &points), DBAR_OK);
    assert_int_equal(check_twins(&points, false), 5);
}

static void counts_are_64_bit(void **state)
{
    (void)state;
    point_set points;
    assert_int_equal(points_grid(POINTS_MAX_SIDE, 2, &points), DBAR_OK);
    points_keep_shard(&points, 6, 7);
    assert_true(points.first > UINT32_MAX && points.count > UINT32_MAX);
    assert_true(points_at(&points, points.count - 1) == CMPLX(2, 2));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tail_bounds_the_error), cmocka_unit_test(cone_between_nodes_is_noticed),
        cmocka_unit_test(twins_are_images_under_the_symmetry), cmocka_unit_test(counts_are_64_bit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
