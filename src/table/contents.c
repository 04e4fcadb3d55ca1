#include "table/contents.h"

#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>

#include "table/attributes.h"

/* Without data, the space is set aside and left unwritten. */
static hid_t add_dataset(hid_t parent, const char *name, cell_type type, int rank, const hsize_t *shape,
                         const void *data)
{
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE), space = H5Screate_simple(rank, shape, NULL);
    hid_t cell = cell_hdf5_type(type);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    hid_t dataset = H5Dcreate2(parent, name, cell, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    if (data && H5Dwrite(dataset, cell, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) < 0) {
        H5Dclose(dataset);
        dataset = H5I_INVALID_HID;
    }
    H5Tclose(cell);
    H5Sclose(space);
    H5Pclose(creation);
    return dataset;
}

static hid_t add_scale(hid_t file, const char *name, hsize_t length, const double *values)
{
    hid_t scale = add_dataset(file, name, CELL_REAL, 1, &length, values);
    H5DSset_scale(scale, name);
    return scale;
}

/* A list has no real coordinate. This is how netCDF names a bare dimension, which xarray needs. */
static hid_t add_bare_dimension(hid_t file, hsize_t length)
{
    char label[96];
    snprintf(label, sizeof label, "This is a netCDF dimension but not a netCDF variable.%10llu",
             (unsigned long long)length);
    hid_t space = H5Screate_simple(1, &length, NULL);
    hid_t scale = H5Dcreate2(file, "point", H5T_NATIVE_FLOAT, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5DSset_scale(scale, label);
    H5Sclose(space);
    return scale;
}

static hid_t add_axis(hid_t file, const table_layout *layout, int which, hsize_t length)
{
    double *values = malloc(length * sizeof *values);
    for (hsize_t i = 0; values && i < length; i++)
        values[i] = (which == 1 ? points_row_coordinate : points_column_coordinate)(&layout->points, i);
    hid_t scale = values ? add_scale(file, table_axis_name(layout, which), length, values) : H5I_INVALID_HID;
    free(values);
    return scale;
}

/* The meanings of a column's codes, in the CF conventions' form. */
static void describe_codes(const char *(*name_of)(int), int first, attributes *notes)
{
    double codes[16];
    char names[256] = "";
    size_t count = 0;
    for (int code = first; name_of(code); code++) {
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", count ? " " : "",
                 name_of(code));
        codes[count++] = code;
    }
    attributes_set_array(notes, "flag_values", ATTRIBUTE_INTEGER, codes, count);
    attributes_set_text(notes, "flag_meanings", names);
}

static bool add_column(hid_t file, const column_format *format, int rank, const hsize_t *shape,
                       const hid_t *scales)
{
    attributes notes = {0};
    attributes_set_text(&notes, "long_name", format->meaning);
    if (format == &column_formats[COLUMN_STATUS])
        describe_codes(dbar_status_name, DBAR_STATUS_OK, &notes);
    if (format == &column_formats[COLUMN_METHOD])
        describe_codes(dbar_method_name, DBAR_METHOD_FUNDAMENTAL, &notes);
    hid_t dataset = add_dataset(file, format->name, format->type, rank, shape, NULL);
    bool done = attributes_write(&notes, dataset);
    for (int axis = 0; axis < rank; axis++)
        done = done && H5DSattach_scale(dataset, scales[axis], axis) >= 0;
    attributes_free(&notes);
    return H5Dclose(dataset) >= 0 && done;
}

static bool describe_layout(hid_t file, const table_layout *layout)
{
    const point_set *points = &layout->points;
    attributes facts = {0};
    attributes_set_number(&facts, "format_version", ATTRIBUTE_INTEGER, FORMAT_VERSION);
    attributes_set_text(&facts, "program_version", dbar_version());
    attributes_set_text(&facts, "content", table_kind_name(layout->kind));
    attributes_set_text(&facts, "points", points_kind_name(points->kind));
    attributes_set_array(&facts, "points_shape", ATTRIBUTE_INTEGER,
                         (double[]){(double)points->rows, (double)points->columns}, 2);
    if (points->kind == POINTS_GRID || points->kind == POINTS_POLAR)
        attributes_set_number(&facts, "points_extent", ATTRIBUTE_REAL, points->extent);
    if (points->kind == POINTS_LINE)
        attributes_set_array(
            &facts, "points_ends", ATTRIBUTE_REAL,
            (double[]){creal(points->from), cimag(points->from), creal(points->to), cimag(points->to)}, 4);
    if (points->count < points->rows * points->columns)
        attributes_set_array(&facts, "points_part", ATTRIBUTE_INTEGER,
                             (double[]){(double)points->first, (double)points->count}, 2);
    bool done = attributes_write(&facts, file);
    attributes_free(&facts);
    return done;
}

/* netCDF, xarray's first choice of reader, silently skips a dataset unless it has met the type under a name.
 * It reads in alphabetical order, so the name must come before Phi1 and R. */
static bool name_complex_type(hid_t file)
{
    hid_t type = cell_hdf5_type(CELL_COMPLEX);
    bool done = H5Tcommit2(file, "Complex", type, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT) >= 0;
    return H5Tclose(type) >= 0 && done;
}

bool contents_lay_out(hid_t file, const table_layout *layout)
{
    hsize_t shape[3];
    hid_t scales[3];
    int rank = 0, timed = layout->frames > 0;
    if (timed) {
        scales[0] = add_scale(file, "t", shape[0] = layout->frames, layout->times);
        rank++;
    }
    for (int which = 1; which <= (table_is_planar(layout) ? 2 : 1); which++, rank++) {
        shape[rank] = !table_is_planar(layout) ? layout->points.count
                      : which == 1             ? layout->points.rows
                                               : layout->points.columns;
        scales[rank] = table_is_planar(layout) ? add_axis(file, layout, which, shape[rank])
                                               : add_bare_dimension(file, shape[rank]);
    }
    bool done = describe_layout(file, layout) && name_complex_type(file);
    if (done && table_lists_points(layout))
        done = add_column(file, &(column_format){table_axis_name(layout, 0), "the points", CELL_COMPLEX},
                          rank - timed, shape + timed, scales + timed);
    for (int c = 0; c < COLUMN_COUNT; c++)
        done = done && (!layout->has[c] || add_column(file, &column_formats[c], rank, shape, scales));
    for (int axis = 0; axis < rank; axis++)
        done = H5Dclose(scales[axis]) >= 0 && done;
    return done;
}

static bool add_ring(hid_t parent, size_t index, const dbar_ring *ring)
{
    char name[32];
    snprintf(name, sizeof name, "ring%zu", index);
    attributes radii = {0};
    attributes_set_number(&radii, "inner", ATTRIBUTE_REAL, ring->inner);
    attributes_set_number(&radii, "outer", ATTRIBUTE_REAL, ring->outer);
    hid_t group = H5Gcreate2(parent, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    hsize_t shape[] = {ring->modes, ring->degrees};
    bool done = attributes_write(&radii, group) &&
                H5Dclose(add_dataset(group, "Phi1", CELL_COMPLEX, 2, shape, ring->phi1)) >= 0 &&
                H5Dclose(add_dataset(group, "Phi2", CELL_COMPLEX, 2, shape, ring->phi2)) >= 0;
    attributes_free(&radii);
    return H5Gclose(group) >= 0 && done;
}

bool contents_add_coefficients(hid_t file, const dbar_solution *solution)
{
    hid_t group = H5Gcreate2(file, "coefficients", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool done = true;
    dbar_ring ring;
    for (size_t i = 0; done && i < dbar_solution_ring_count(solution); i++)
        done = dbar_solution_ring(solution, i, &ring) == DBAR_OK && add_ring(group, i, &ring);
    return H5Gclose(group) >= 0 && done;
}
