/* HDF5 and MATLAB files. The grids are square unless a test is about lengths, so that only what the file
 * says can give the order of the axes. */
#include <hdf5.h>
#include <matio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

enum { SIDE = 6, COUNT = SIDE * SIDE };

static const double EXTENT = 1.5;
static const samples_request unit_disk = {.radius = 1};

/* skew with x as the fast index or y; y descends, as in an image. */
typedef struct mesh {
    double x[COUNT], y[COUNT], re[COUNT], im[COUNT], x_axis[SIDE], y_axis[SIDE];
    double complex q[COUNT];
} mesh;

static mesh make_mesh(size_t ny, bool x_fastest)
{
    mesh m = {0};
    for (size_t i = 0; i < ny * SIDE; i++) {
        size_t ix = x_fastest ? i % SIDE : i / ny, iy = x_fastest ? i / SIDE : i % ny;
        m.x[i] = m.x_axis[ix] = grid_coordinate(ix, SIDE, EXTENT);
        m.y[i] = m.y_axis[iy] = -grid_coordinate(iy, ny, EXTENT);
        m.q[i] = skew(CMPLX(m.x[i], m.y[i]));
        m.re[i] = creal(m.q[i]);
        m.im[i] = cimag(m.q[i]);
    }
    return m;
}

static void put_dataset(hid_t file, const char *name, hid_t type, hsize_t rows, hsize_t columns,
                        const void *data)
{
    hsize_t shape[] = {rows, columns};
    hid_t space = H5Screate_simple(columns == 0 ? 1 : 2, shape, NULL);
    hid_t dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    assert_true(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0);
    H5Dclose(dataset);
    H5Sclose(space);
}

static void put_complex(hid_t file, const char *name, const char *re, const char *im, hsize_t rows,
                        hsize_t columns, const double complex *data)
{
    hid_t type = H5Tcreate(H5T_COMPOUND, sizeof *data);
    H5Tinsert(type, re, 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, im, sizeof(double), H5T_NATIVE_DOUBLE);
    put_dataset(file, name, type, rows, columns, data);
    H5Tclose(type);
}

static void attach_scales(hid_t file, const char *name, const char *first, const char *second)
{
    hobj_ref_t references[2];
    H5Rcreate(&references[0], file, first, H5R_OBJECT, -1);
    H5Rcreate(&references[1], file, second, H5R_OBJECT, -1);
    hvl_t lists[] = {{1, &references[0]}, {1, &references[1]}};
    hid_t type = H5Tvlen_create(H5T_STD_REF_OBJ), space = H5Screate_simple(1, (hsize_t[]){2}, NULL);
    hid_t attribute =
        H5Acreate_by_name(file, name, "DIMENSION_LIST", type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    assert_true(H5Awrite(attribute, type, lists) >= 0);
    H5Aclose(attribute);
    H5Sclose(space);
    H5Tclose(type);
}

static hid_t create_hdf5(void)
{
    return H5Fcreate(scratch_path("q.h5"), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

static void assert_reads_skew(const char *name, dbar_axes axes, size_t ny)
{
    samples set;
    assert_ok(samples_read(scratch_path(name), &(samples_request){.radius = 1, .axes = axes}, &set));
    assert_skew_grid(&set, ny, SIDE, EXTENT, 1e-14);
}

static void assert_file_refused(const char *name, const samples_request *request, const char *words)
{
    samples set;
    assert_refused(samples_read(scratch_path(name), request, &set), words);
}

static void cut_short(const char *name)
{
    struct stat status;
    assert_int_equal(stat(scratch_path(name), &status), 0);
    assert_int_equal(truncate(scratch_path(name), status.st_size - 40), 0);
}

static void hdf5_scales_give_the_order(void **state)
{
    (void)state;
    mesh yx = make_mesh(SIDE, true), xy = make_mesh(SIDE, false);
    hid_t file = create_hdf5();
    const char *names[] = {"kx", "ky", "u", "v"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        put_dataset(file, names[i], H5T_NATIVE_DOUBLE, SIDE, 0, i % 2 == 0 ? yx.x_axis : yx.y_axis);
    put_complex(file, "a", "r", "i", SIDE, SIDE, yx.q);
    put_complex(file, "b", "real", "imag", SIDE, SIDE, xy.q);
    put_complex(file, "c", "r", "i", SIDE, SIDE, xy.q);
    put_complex(file, "d", "abs", "arg", SIDE, SIDE, xy.q);
    attach_scales(file, "a", "ky", "kx");
    attach_scales(file, "b", "kx", "ky");
    attach_scales(file, "c", "u", "v");
    H5Fclose(file);

    assert_reads_skew("q.h5:/a", DBAR_AXES_UNSTATED, SIDE);
    assert_reads_skew("q.h5:b", DBAR_AXES_UNSTATED, SIDE);
    assert_reads_skew("q.h5:/c", DBAR_AXES_XY, SIDE);
    assert_file_refused("q.h5:/c", &unit_disk, "`axes=yx`");
    assert_file_refused("q.h5:/a", &(samples_request){.radius = 1, .axes = DBAR_AXES_XY}, "leave out `axes`");
    assert_file_refused("q.h5:/a", &(samples_request){.radius = 1, .extent = 1}, "leave out `extent`");
    assert_file_refused("q.h5:/d", &unit_disk, "compound");
    assert_file_refused("q.h5:/e", &unit_disk,
                        "no dataset '/e'; give FILE:NAME with one of its datasets: /a, /b");
    assert_file_refused("q.h5", &unit_disk, "more than one");
    cut_short("q.h5");
    assert_file_refused("q.h5:/a", &unit_disk, "truncated");

    H5E_auto2_t printer = NULL;
    H5Eget_auto2(H5E_DEFAULT, &printer, NULL);
    assert_non_null(printer);
    assert_int_equal(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE | H5F_OBJ_DATASET | H5F_OBJ_ATTR), 0);
}

static void hdf5_vectors_give_the_order_by_their_lengths(void **state)
{
    (void)state;
    for (size_t ny = SIDE - 1; ny <= SIDE; ny++) {
        mesh xy = make_mesh(ny, false);
        hid_t file = create_hdf5();
        put_complex(file, "q", "r", "i", SIDE, ny, xy.q);
        put_dataset(file, "x", H5T_NATIVE_DOUBLE, SIDE, 0, xy.x_axis);
        put_dataset(file, "y", H5T_NATIVE_DOUBLE, ny, 0, xy.y_axis);
        H5Fclose(file);
        assert_reads_skew("q.h5", ny == SIDE ? DBAR_AXES_XY : DBAR_AXES_UNSTATED, ny);
    }
    assert_file_refused("q.h5", &unit_disk, "`axes=yx`");
}

static void hdf5_real_types_are_converted(void **state)
{
    (void)state;
    hid_t file = create_hdf5();
    put_dataset(file, "single", H5T_NATIVE_FLOAT, 2, 2, (float[]){1, -2, 3, 4});
    put_dataset(file, "whole", H5T_NATIVE_SHORT, 2, 2, (short[]){1, -2, 3, 4});
    H5Fclose(file);
    for (int whole = 0; whole < 2; whole++) {
        samples set;
        assert_ok(samples_read(scratch_path(whole ? "q.h5:/whole" : "q.h5:/single"),
                               &(samples_request){.radius = 1, .axes = DBAR_AXES_YX}, &set));
        for (int i = 0; i < 4; i++)
            assert_near(set.values[i], i == 1 ? -2 : i + 1, 0);
        assert_near(set.precision, whole ? 0 : 0x1p-24, 0);
        samples_free(&set);
    }
}

static void put_variable(mat_t *file, const char *name, size_t rows, void *data, int flags, bool compressed)
{
    matvar_t *variable =
        Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){rows, SIDE}, data, flags);
    assert_int_equal(Mat_VarWrite(file, variable, compressed ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE),
                     0);
    Mat_VarFree(variable);
}

/* Versions 6, 7 and 7.3 in turn. MATLAB's first index is the fast one, so meshgrid has y fastest. */
static void write_mat(int version, bool meshgrid, bool matrices, bool with_y)
{
    mesh m = make_mesh(SIDE, !meshgrid);
    mat_t *file = Mat_CreateVer(scratch_path("q.mat"), NULL, version == 2 ? MAT_FT_MAT73 : MAT_FT_MAT5);
    if (file == NULL)
        skip(); /* this matio cannot write version 7.3 */
    put_variable(file, "X", matrices ? SIDE : 1, matrices ? m.x : m.x_axis, 0, version == 1);
    if (with_y)
        put_variable(file, "Y", matrices ? SIDE : 1, matrices ? m.y : m.y_axis, 0, version == 1);
    put_variable(file, "q", SIDE, &(mat_complex_split_t){m.re, m.im}, MAT_F_COMPLEX, version == 1);
    Mat_Close(file);
}

static void matlab_files_keep_their_indices(void **state)
{
    (void)state;
    for (int version = 0; version < 3; version++) {
        for (int meshgrid = 0; meshgrid < 2; meshgrid++) {
            write_mat(version, meshgrid, true, true);
            assert_reads_skew("q.mat", DBAR_AXES_UNSTATED, SIDE);
            write_mat(version, meshgrid, false, true);
            assert_reads_skew("q.mat:q", meshgrid ? DBAR_AXES_YX : DBAR_AXES_XY, SIDE);
            assert_file_refused("q.mat:q", &unit_disk, "`axes=yx`");
        }
        assert_file_refused("q.mat:w", &unit_disk, "no variable 'w'");
        cut_short("q.mat");
        assert_file_refused("q.mat:q", &unit_disk, "truncated");
        write_mat(version, true, false, false);
        assert_file_refused("q.mat", &(samples_request){.radius = 1, .axes = DBAR_AXES_YX}, "`extent=L`");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hdf5_scales_give_the_order),
        cmocka_unit_test(hdf5_vectors_give_the_order_by_their_lengths),
        cmocka_unit_test(hdf5_real_types_are_converted),
        cmocka_unit_test(matlab_files_keep_their_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
