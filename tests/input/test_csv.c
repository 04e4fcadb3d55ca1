#include "support.h"

static const samples_request unit_disk = {.radius = 1};

/* The format takes x, y, re and im as arguments 1 to 4. The rows are shuffled by a stride that must be
 * coprime to count. Points further out than limit are left out. */
static const char *write_points(const char *header, const char *format, const double complex *z, size_t count,
                                size_t stride, double limit)
{
    const char *path = scratch_path("q.csv");
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(header, file);
    for (size_t i = 0; i < count; i++) {
        double complex at = z[i * stride % count];
        if (cabs(at) < limit)
            fprintf(file, format, creal(at), cimag(at), creal(skew(at)), cimag(skew(at)));
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

static const char *write_grid(const char *header, const char *format, size_t rows, size_t columns,
                              double limit)
{
    static double complex z[65 * 65];
    for (size_t i = 0; i < rows * columns; i++)
        z[i] = CMPLX(grid_coordinate(i % columns, columns, 1), grid_coordinate(i / columns, rows, 1));
    return write_points(header, format, z, rows * columns, 101, limit);
}

static const char full[] = "%.17g,%.17g,%.17g,%.17g\n";

static void columns_follow_the_header(void **state)
{
    (void)state;
    const char *const forms[][2] = {
        {"", full},
        {"y;x;Im(q);Re(q)\n", "%2$.17g;%1$.17g;%4$.17g;%3$.17g\n"},
        {",q,x,y\n", "7,(%3$.17g%4$+.17gj),%1$.17g,%2$.17g\n"},
        {"# Re z  Im z  Re q  Im q\n", "%.17g %.17g %.17g %.17g\n"},
        {"x,y,q_i,q_r\n", "%1$.17g,%2$.17g,%4$.17g,%3$.17g\n"},
        {"x2,x1,ImPsi,RePsi\n", "%2$.17g,%1$.17g,%4$.17g,%3$.17g\n"},
        {"zr,zi,ui,ur\n", "%1$.17g,%2$.17g,%4$.17g,%3$.17g\n"},
        {"x,y,q1,q2\n", full},
        {",0,1,2,3\n", "7,%.17g,%.17g,%.17g,%.17g\n"},
        {"0,1,2,3\n", "%.17e,%.17e,%.17e,%.17e\n"},
        {"\"y\" \"x\" \"q\"\n", "\"7\" %2$.17g %1$.17g %3$.17g%4$+.17gi\n"},
        {"x,y,re,im,error,method\n", "%.17g,%.17g,%.17g,%.17g,1e-9,direct\n"},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        samples set;
        assert_ok(samples_read(write_grid(forms[i][0], forms[i][1], 6, 8, 2), &unit_disk, &set));
        assert_skew_grid(&set, 6, 8, 1, 1e-15);
    }
}

static void assert_skew_within(const char *path, const samples_request *request, double least, double most)
{
    samples set;
    double noise;
    assert_ok(samples_read(path, request, &set));
    assert_true(interpolation_error(&set, request, skew, &noise) <= noise);
    assert_near(noise, (least + most) / 2, (most - least) / 2);
    samples_free(&set);
}

static void printed_digits_enter_the_error(void **state)
{
    (void)state;
    assert_skew_within(write_grid("", full, 65, 65, 2), &unit_disk, 0, 1e-14);
    assert_skew_within(write_grid("", full, 40, 40, 1), &unit_disk, 0, 1e-14);
    assert_skew_within(write_grid("", "%.17g,%.17g,%.6f,%.6f\n", 40, 40, 2), &unit_disk, 5e-7, 1e-5);
    assert_skew_within(write_grid("", "%.4f,%.4f,%.17g,%.17g\n", 40, 40, 1), &unit_disk, 1e-5, 1e-3);

    const struct {
        const char *format;
        double precision;
    } constants[] = {{"%g,%g,0.333333\n", 1.5e-6}, {"%g,%g,0.3\n", 0}, {"%g,%g,2.000000\n", 0}};
    for (size_t i = 0; i < COUNT_OF(constants); i++) {
        samples set;
        assert_ok(samples_read(write_grid("", constants[i].format, 5, 5, 2), &unit_disk, &set));
        assert_near(set.precision, constants[i].precision, 1e-10);
        samples_free(&set);
    }
}

static void polar_nodes_are_recognised(void **state)
{
    (void)state;
    const double breaks[] = {0.75};
    samples_request rings = {.radius = 2, .breaks = breaks, .break_count = 1};
    double complex z[2 * 12 * 15];
    samples_polar_nodes(&rings, 12, 15, z);
    assert_near(z[13 * 15 + 2], (1.375 - 0.625 * cos(M_PI * 3 / 24)) * cexp(4 * M_PI * I / 15), 1e-15);
    assert_skew_within(write_points("x,y,re,im\n", full, z, COUNT_OF(z), 1, 9), &rings, 0, 1e-13);
    assert_skew_within(write_points("", full, z, COUNT_OF(z), 7, 9), &rings, 0, 1e-13);
    assert_skew_within(write_points("", "%g,%g,%g,%g\n", z, COUNT_OF(z), 7, 9), &rings, 1e-6, 1e-4);
    samples set;
    assert_refused(samples_read(scratch_path("q.csv"), &unit_disk, &set), "the same `radius` and `breaks`");
}

static dbar_code read_and_interpolate(const char *path)
{
    samples set;
    source q = {0};
    dbar_code code = samples_read(path, &unit_disk, &set);
    if (code == DBAR_OK)
        code = samples_source(&set, &unit_disk, &q);
    if (code == DBAR_OK)
        q.destroy(q.data);
    samples_free(&set);
    return code;
}

static void faults_are_named(void **state)
{
    (void)state;
    assert_refused(read_and_interpolate(write_grid("", full, 21, 21, 0.95)), "NaN or missing");
    assert_refused(read_and_interpolate(write_grid("", full, 21, 21, 0.7)), "do not cover the disk");
    assert_refused(read_and_interpolate(write_grid("", "%g,%g,nan\n", 5, 5, 2)), "NaN or missing");
    const char *const cases[][2] = {
        {"1,2\n", "x,y,re or x,y,re,im"},
        {"1,2,3,4,5\n", "5 columns"},
        {"x,y,re,error\n1,2,3,4\n", "4 columns"},
        {"x,y,q,error\n1,2,3,4\n", "4 columns"},
        {"x,y,z,q\n1,2,3,4\n", "4 columns"},
        {"x,y,abs,phase\n1,2,3,4\n", "an angle"},
        {"nan,2,3\n", "coordinate"},
        {"n\n1\n", "x,y,re or"},
        {"-1,-1,1\n-1,1,1\n1,-1,1\n1,1,1\n1,1,2\n", "two different values"},
        {"-1,-1,1\n0.5,-1,1\n1,-1,1\n-1,1,1\n0.5,1,1\n1,1,1\n", "not in equal steps"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(read_and_interpolate(scratch_write("q.csv", cases[i][0], strlen(cases[i][0]))),
                       cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(columns_follow_the_header),
        cmocka_unit_test(printed_digits_enter_the_error),
        cmocka_unit_test(polar_nodes_are_recognised),
        cmocka_unit_test(faults_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
