#include "support.h"

enum { ROWS = 3, COLUMNS = 5 };

static const char *write_npy(int version, const char *type, bool by_columns, const char *shape,
                             const void *data, size_t size)
{
    unsigned char bytes[1024] = {0x93, 'N', 'U', 'M', 'P', 'Y', (unsigned char)version};
    size_t start = version == 1 ? 10 : 12;
    bytes[8] = (unsigned char)(128 - start);
    memset(bytes + start, ' ', 128 - start);
    int length =
        snprintf((char *)bytes + start, 128 - start, "{'descr': '%s', 'fortran_order': %s, 'shape': %s, }",
                 type, by_columns ? "True" : "False", shape);
    bytes[start + length] = ' ';
    bytes[127] = '\n';
    memcpy(bytes + 128, data, size);
    return scratch_write("q.npy", bytes, 128 + size);
}

static void put_real(unsigned char *to, double value, size_t size, bool big_endian)
{
    float single = (float)value;
    uint64_t wide;
    uint32_t narrow;
    memcpy(&wide, &value, sizeof wide);
    memcpy(&narrow, &single, sizeof narrow);
    for (size_t i = 0; i < size; i++)
        to[big_endian ? size - 1 - i : i] = (unsigned char)((size == 8 ? wide : narrow) >> 8 * i);
}

static void every_layout_gives_the_same_grid(void **state)
{
    (void)state;
    for (int form = 0; form < 16; form++) {
        bool big_endian = form & 1, by_columns = form & 2, x_first = form & 4;
        size_t size = form & 8 ? 4 : 8;
        unsigned char data[ROWS * COLUMNS * 16];
        for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
            bool x_fastest = by_columns == x_first;
            size_t ix = x_fastest ? i % COLUMNS : i / ROWS, iy = x_fastest ? i / COLUMNS : i % ROWS;
            double complex q = skew(CMPLX(grid_coordinate(ix, COLUMNS, 1.3), grid_coordinate(iy, ROWS, 1.3)));
            put_real(data + 2 * i * size, creal(q), size, big_endian);
            put_real(data + (2 * i + 1) * size, cimag(q), size, big_endian);
        }
        char type[8];
        snprintf(type, sizeof type, "%cc%zu", big_endian ? '>' : '<', 2 * size);
        const char *path = write_npy(1 + form % 3, type, by_columns, x_first ? "(5, 3)" : "(3, 5)", data,
                                     2 * size * ROWS * COLUMNS);
        samples_request request = {.radius = 1, .extent = 1.3, .axes = x_first ? DBAR_AXES_XY : DBAR_AXES_YX};
        samples set;
        assert_ok(samples_read(path, &request, &set));
        assert_near(set.precision, size == 4 ? 0x1p-24 : 0, 0);
        assert_skew_grid(&set, ROWS, COLUMNS, 1.3, size == 4 ? 2e-7 : 1e-15);
    }
}

static void integers_keep_their_sign(void **state)
{
    (void)state;
    const unsigned char data[] = {0xff, 0xfe, 0, 1, 0, 1, 0x80, 0};
    samples_request request = {.radius = 1}; /* equal to its transpose, so it needs no order */
    for (int is_signed = 0; is_signed < 2; is_signed++) {
        samples set;
        assert_ok(
            samples_read(write_npy(1, is_signed ? ">i2" : ">u2", false, "(2, 2)", data, 8), &request, &set));
        assert_near(set.values[0], is_signed ? -2 : 65534, 0);
        assert_near(set.values[1], 1, 0);
        assert_near(set.values[3], is_signed ? -32768 : 32768, 0);
        samples_free(&set);
    }
}

static void faults_are_named(void **state)
{
    (void)state;
    const unsigned char data[] = {1, 2, 3, 4};
    const char *const cases[][3] = {
        {"|u1", "(2, 2)", "`axes=yx`"},
        {"|u1", "(2, 3)", "truncated"},
        {"|u1", "(4,)", "1 dimension;"},
        {"|u1", "(0, 2)", "empty"},
        {"|O", "(2, 2)", "'|O' is not supported"},
        {"|u1", "(2, x)", "header"},
        {"<f8", "(99999999999999999999999, 99999999999)", "truncated"},
    };
    samples_request request = {.radius = 1};
    samples set;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(samples_read(write_npy(1, cases[i][0], false, cases[i][1], data, 4), &request, &set),
                       cases[i][2]);
    assert_refused(samples_read(scratch_path("q.npy:q"), &request, &set), "leave out ':q'");
    assert_refused(samples_read(scratch_write("q.npz", "PK\x03\x04", 4), &request, &set), "truncated");
    request = (samples_request){.axes = DBAR_AXES_YX};
    assert_refused(samples_read(write_npy(1, "|u1", false, "(2, 2)", data, 4), &request, &set), "`extent=L`");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_same_grid),
        cmocka_unit_test(integers_keep_their_sign),
        cmocka_unit_test(faults_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
