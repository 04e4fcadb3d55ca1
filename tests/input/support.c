#include "support.h"

#include <ftw.h>

#include "base/hash.h"

void assert_ok(dbar_code code)
{
    if (code != DBAR_OK)
        fail_msg("%s", dbar_last_error());
}

void assert_refused(dbar_code code, const char *words)
{
    if (code != DBAR_ERROR_INPUT)
        fail_msg("expected a refusal with '%s', got code %d", words, (int)code);
    if (strstr(dbar_last_error(), words) == NULL)
        fail_msg("expected '%s' in: %s", words, dbar_last_error());
}

void assert_near(double complex actual, double complex expected, double tolerance)
{
    if (!(cabs(actual - expected) <= tolerance))
        fail_msg("%.17g%+.17gi is not within %g of %.17g%+.17gi", creal(actual), cimag(actual), tolerance,
                 creal(expected), cimag(expected));
}

static char folder[256];

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    static char path[512];
    if (folder[0] == '\0') {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/dbar-input-XXXXXX", parent != NULL ? parent : "/tmp");
        assert_non_null(mkdtemp(folder));
        atexit(remove_folder);
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

const char *scratch_write(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

double complex skew(double complex z)
{
    return 1 + 0.5 * z + 0.25 * I * conj(z) * conj(z) - 0.5 * abs_squared(z);
}

double grid_coordinate(size_t i, size_t count, double extent)
{
    return -extent + 2 * extent * (double)i / (double)(count - 1);
}

void assert_skew_grid(samples *set, size_t rows, size_t columns, double extent, double tolerance)
{
    assert_int_equal(set->layout, SAMPLES_CARTESIAN);
    assert_int_equal(set->rows, rows);
    assert_int_equal(set->columns, columns);
    for (size_t i = 0; i < rows * columns; i++) {
        double complex z =
            CMPLX(grid_coordinate(i % columns, columns, extent), grid_coordinate(i / columns, rows, extent));
        assert_near(CMPLX(set->x[i % columns], set->y[i / columns]), z, tolerance);
        assert_near(set->values[i], skew(z), tolerance);
    }
    samples_free(set);
}

/* One jittered circle in each of many annuli of equal area. */
double interpolation_error(const samples *set, const samples_request *request, plane_fn f, double *noise)
{
    enum { CIRCLES = 400, ANGLES = 128 };
    source interpolant;
    assert_ok(samples_source(set, request, &interpolant));
    double sum = 0;
    for (int circle = 0; circle < CIRCLES; circle++) {
        double radius = request->radius * sqrt((circle + hash_uniform(1, circle)) / CIRCLES);
        double complex z[ANGLES], q[ANGLES];
        for (int i = 0; i < ANGLES; i++)
            z[i] = radius * cexp(2 * M_PI * I * (i + hash_uniform(2, circle)) / ANGLES);
        assert_int_equal(interpolant.sample(interpolant.data, ANGLES, z, q), 0);
        for (int i = 0; i < ANGLES; i++)
            sum += cabs(q[i] - f(z[i]));
    }
    *noise = interpolant.noise;
    interpolant.destroy(interpolant.data);
    return sum / (CIRCLES * ANGLES);
}
