/* Each interpolant is compared with the function that was sampled: the stated error must cover the true
 * one, and be small where the samples allow it. */
#include "base/hash.h"
#include "support.h"

static const double breaks[] = {0.5, 0.52};
static const samples_request unit_disk = {.radius = 1};
static const samples_request two_rings = {.radius = 1, .breaks = breaks, .break_count = 1};
static const samples_request thin_ring = {.radius = 1, .breaks = breaks, .break_count = 2};
static const samples_request table = {.radius = 10, .smooth_beyond = true};

static double complex gaussian(double complex z)
{
    return (1.2 + 0.5 * I) * cexp(-abs_squared(z - 0.2 + 0.1 * I) + I * creal(z));
}

static double complex ringed(double complex z)
{
    return cabs(z) < 0.5 ? gaussian(z) : skew(z);
}

static double complex thinly_ringed(double complex z)
{
    return cabs(z) >= 0.5 && cabs(z) < 0.52 ? 3 * gaussian(2 * z) : skew(z);
}

static double complex oscillating(double complex k)
{
    return cexp(-abs_squared(k) / 4 + 2 * I * (3 * creal(k) + 4 * cimag(k)));
}

static double complex step(double complex z)
{
    return creal(z) + 0.3 * cimag(z) > 0.1;
}

static double complex kink(double complex z)
{
    return fabs(creal(z));
}

static double complex dome(double complex z)
{
    return sqrt(fabs(1 - abs_squared(z)));
}

static double complex sixfold(double complex z)
{
    return 1 / (1.5 - cpow(z, 6));
}

/* Samples on or outside the rim are junk, unless the request may use them. */
static samples sample(samples_layout layout, plane_fn f, const samples_request *disk, size_t rows,
                      size_t columns)
{
    samples set = {.layout = layout, .rows = rows, .columns = columns};
    set.x = calloc(columns, sizeof *set.x);
    set.y = calloc(rows, sizeof *set.y);
    set.values = calloc(rows * columns, sizeof *set.values);
    if (set.x == NULL || set.y == NULL || set.values == NULL)
        abort();
    if (layout == SAMPLES_NODES)
        samples_polar_nodes(disk, rows / (disk->break_count + 1), columns, set.values);
    for (size_t i = 0; i < rows * columns; i++) {
        double x = set.x[i % columns] = grid_coordinate(i % columns, columns, disk->radius);
        double y = grid_coordinate(i / columns, rows, disk->radius);
        y = set.y[i / columns] = layout == SAMPLES_POLAR ? (y + disk->radius) / 2 : y;
        double complex z = layout == SAMPLES_NODES   ? set.values[i]
                           : layout == SAMPLES_POLAR ? y * cexp(2 * M_PI * I * (i % columns) / columns)
                                                     : CMPLX(x, y);
        bool outside = cabs(z) > (disk->smooth_beyond ? 1.2 : 1 - 1e-12) * disk->radius;
        set.values[i] = !outside ? f(z) : disk->smooth_beyond || i % 2 ? NAN : 1e30;
    }
    return set;
}

/* Frees the samples, and returns the stated error over the true one. */
static double assert_honest(samples set, const samples_request *disk, plane_fn f, double largest_noise)
{
    double noise = 0, error = interpolation_error(&set, disk, f, &noise);
    if (!(error <= noise && noise <= largest_noise))
        fail_msg("layout %d, %zu x %zu: error %.2e, stated %.2e, allowed %.2e", set.layout, set.rows,
                 set.columns, error, noise, largest_noise);
    samples_free(&set);
    return noise / error;
}

static void smooth_functions_reach_twelve_digits(void **state)
{
    (void)state;
    const struct {
        samples_layout layout;
        plane_fn f;
        const samples_request *disk;
        size_t rows, columns;
        double noise;
    } cases[] = {
        {SAMPLES_CARTESIAN, skew, &unit_disk, 9, 9, 1e-14},
        {SAMPLES_CARTESIAN, skew, &unit_disk, 65, 65, 1e-14},
        {SAMPLES_CARTESIAN, skew, &unit_disk, 129, 50, 1e-14},
        {SAMPLES_CARTESIAN, gaussian, &unit_disk, 128, 128, 1e-13},
        {SAMPLES_CARTESIAN, ringed, &two_rings, 129, 129, 1e-13},
        {SAMPLES_CARTESIAN, oscillating, &table, 200, 200, 1e-10},
        {SAMPLES_NODES, skew, &unit_disk, 6, 8, 1e-14},
        {SAMPLES_NODES, gaussian, &unit_disk, 32, 45, 1e-13},
        {SAMPLES_NODES, ringed, &two_rings, 48, 32, 1e-13},
        {SAMPLES_NODES, thinly_ringed, &thin_ring, 72, 48, 1e-13},
        {SAMPLES_POLAR, skew, &unit_disk, 9, 9, 1e-14},
        {SAMPLES_POLAR, gaussian, &unit_disk, 65, 37, 2e-13},
        {SAMPLES_POLAR, ringed, &two_rings, 101, 40, 2e-13},
        {SAMPLES_POLAR, oscillating, &table, 200, 256, 1e-10},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_honest(sample(cases[i].layout, cases[i].f, cases[i].disk, cases[i].rows, cases[i].columns),
                      cases[i].disk, cases[i].f, cases[i].noise);
}

static void rough_functions_get_an_honest_error(void **state)
{
    (void)state;
    const plane_fn rough[] = {step, kink, dome, sixfold, ringed};
    const size_t sizes[] = {9, 16, 41};
    for (samples_layout layout = SAMPLES_CARTESIAN; layout <= SAMPLES_POLAR; layout++)
        for (size_t i = 0; i < COUNT_OF(rough); i++)
            for (size_t j = 0; j < COUNT_OF(sizes); j++)
                assert_true(assert_honest(sample(layout, rough[i], &unit_disk, sizes[j], sizes[j]),
                                          &unit_disk, rough[i], INFINITY) < 100);
    assert_honest(sample(SAMPLES_CARTESIAN, thinly_ringed, &thin_ring, 33, 33), &thin_ring, thinly_ringed, 1);
    assert_honest(sample(SAMPLES_POLAR, thinly_ringed, &thin_ring, 65, 32), &thin_ring, thinly_ringed, 1);
    assert_honest(sample(SAMPLES_CARTESIAN, oscillating, &table, 16, 16), &table, oscillating, 1);
}

static void noise_and_outliers_are_noticed(void **state)
{
    (void)state;
    for (samples_layout layout = SAMPLES_CARTESIAN; layout <= SAMPLES_POLAR; layout++) {
        samples set = sample(layout, skew, &unit_disk, 64, 64);
        for (size_t i = 0; i < set.rows * set.columns; i++)
            set.values[i] += 1e-6 * (2 * hash_uniform(3, i) - 1);
        assert_honest(set, &unit_disk, skew, 1e-5);
        set = sample(layout, skew, &unit_disk, 64, 64);
        set.values[37 * 64 + 21] += 1e-3;
        assert_honest(set, &unit_disk, skew, 1e-3);
    }
}

static void the_origin_and_the_rim_are_covered(void **state)
{
    (void)state;
    for (samples_layout layout = SAMPLES_CARTESIAN; layout <= SAMPLES_POLAR; layout++) {
        samples set = sample(layout, skew, &unit_disk, 41, 41);
        source q;
        assert_ok(samples_source(&set, &unit_disk, &q));
        const double complex z[] = {0, 1, -1, I, -I, 0.6 + 0.8 * I, -0.8 - 0.6 * I, 1e-300, 1 + DBL_EPSILON};
        double complex values[COUNT_OF(z)];
        q.sample(q.data, COUNT_OF(z), z, values);
        for (size_t i = 0; i < COUNT_OF(z); i++)
            assert_near(values[i], skew(z[i]), 1e-13);
        q.destroy(q.data);
        samples_free(&set);
    }
}

static uint64_t digest_of(const samples *set, const samples_request *disk)
{
    source q;
    assert_ok(samples_source(set, disk, &q));
    q.destroy(q.data);
    return q.digest;
}

static void faults_are_named(void **state)
{
    (void)state;
    source q;
    samples edges = sample(SAMPLES_CARTESIAN, skew, &table, 2, 9);
    assert_refused(samples_source(&edges, &table, &q), "no sample lies inside");
    samples_free(&edges);
    for (samples_layout layout = SAMPLES_CARTESIAN; layout <= SAMPLES_POLAR; layout++) {
        samples set = sample(layout, skew, &unit_disk, 9, 9);
        uint64_t digest = digest_of(&set, &unit_disk);
        assert_true(digest == digest_of(&set, &unit_disk));
        set.values[40] += 1e-15;
        assert_true(digest != digest_of(&set, &unit_disk));
        if (layout == SAMPLES_NODES) {
            assert_refused(samples_source(&set, &two_rings, &q), "among 2 rings");
        } else {
            assert_near(samples_reach(&set), 1, 0);
            assert_refused(samples_source(&set, &table, &q), "do not cover the disk");
            assert_refused(samples_source(&set, &thin_ring, &q), "too thin");
        }
        set.values[40] = NAN;
        assert_refused(samples_source(&set, &unit_disk, &q), "NaN");
        samples_free(&set);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_functions_reach_twelve_digits),
        cmocka_unit_test(rough_functions_get_an_honest_error),
        cmocka_unit_test(noise_and_outliers_are_noticed),
        cmocka_unit_test(the_origin_and_the_rim_are_covered),
        cmocka_unit_test(faults_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
