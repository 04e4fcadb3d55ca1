#include "table/reader.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"
#include "text/quote.h"

static hid_t open_file(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return H5I_INVALID_HID;
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return file;
}

bool table_is_ours(const char *path)
{
    bool ours;
    HDF5_QUIETLY(hid_t file = open_file(path);
                 ours = H5Aexists(file, "format_version") > 0 && H5Aexists(file, "points") > 0;
                 H5Fclose(file));
    return ours;
}

static dbar_code damaged(const table_reader *reader, const char *part)
{
    return FAIL(DBAR_ERROR_INPUT,
                "%s is damaged or was edited: its '%s' is missing, unreadable or of the wrong shape",
                quote_name(reader->path).text, part);
}

static uint64_t count_in(const table_reader *reader, const char *name, size_t index)
{
    double value = attributes_number(&reader->facts, name, index);
    return value >= 0 && value <= (double)POINTS_MAX_COUNT ? (uint64_t)value : 0;
}

static dbar_code read_point_set(table_reader *reader)
{
    const attributes *list = &reader->facts;
    point_set *points = &reader->layout.points;
    const char *kind = attributes_text(list, "points");
    uint64_t rows = count_in(reader, "points_shape", 0), columns = count_in(reader, "points_shape", 1);
    double extent = attributes_number(list, "points_extent", 0), ends[4];
    for (int i = 0; i < 4; i++)
        ends[i] = attributes_number(list, "points_ends", i);
    dbar_code code = DBAR_ERROR_INPUT;
    if (strcmp(kind, points_kind_name(POINTS_GRID)) == 0)
        code = points_grid(rows, extent, points);
    else if (strcmp(kind, points_kind_name(POINTS_POLAR)) == 0)
        code = points_polar(rows, columns, extent, points);
    else if (strcmp(kind, points_kind_name(POINTS_LINE)) == 0)
        code = points_line(CMPLX(ends[0], ends[1]), CMPLX(ends[2], ends[3]), rows, points);
    else if (strcmp(kind, points_kind_name(POINTS_LIST)) == 0 &&
             (code = points_list(NULL, 0, points)) == DBAR_OK)
        points->rows = points->count = rows;
    if (!code && attributes_find(list, "points_part")) {
        points->first = count_in(reader, "points_part", 0);
        points->count = count_in(reader, "points_part", 1);
    }
    return code || points->first + points->count > points->rows * points->columns ? damaged(reader, "points")
                                                                                  : DBAR_OK;
}

/* HDF5 matches the parts of a compound by name, and would silently leave out those that it does not find. */
static bool converts_to(hid_t stored, cell_type type)
{
    if (type == CELL_COMPLEX)
        return H5Tget_class(stored) == H5T_COMPOUND && H5Tget_member_index(stored, "r") >= 0 &&
               H5Tget_member_index(stored, "i") >= 0;
    return H5Tget_class(stored) == H5T_FLOAT || H5Tget_class(stored) == H5T_INTEGER;
}

/* Returns the rank: -1 if there is no such dataset, and 0 if its cells are of another type. */
static int shape_of(hid_t file, const char *name, cell_type type, hsize_t shape[H5S_MAX_RANK])
{
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset),
          stored = H5Dget_type(dataset);
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    if (rank > 0 && !converts_to(stored, type))
        rank = 0;
    H5Tclose(stored);
    H5Sclose(space);
    H5Dclose(dataset);
    return rank;
}

static dbar_code read_times(table_reader *reader)
{
    hsize_t shape[H5S_MAX_RANK];
    int rank = shape_of(reader->file, "t", CELL_REAL, shape);
    if (rank < 0)
        return DBAR_OK;
    if (rank != 1 || shape[0] > MAX_FRAMES)
        return damaged(reader, "t");
    reader->layout.frames = shape[0];
    return table_read_dataset(reader, "t", CELL_REAL, 0, shape[0], reader->layout.times);
}

/* Whether a shape has a cell for each point, and for each time if it is timed. */
static bool fits(const table_layout *layout, bool timed, int rank, const hsize_t *shape)
{
    int planar = table_is_planar(layout);
    hsize_t expected[] = {layout->frames, planar ? layout->points.rows : layout->points.count,
                          layout->points.columns};
    return rank == timed + 1 + planar && memcmp(shape, expected + !timed, rank * sizeof *shape) == 0;
}

static dbar_code find_columns(table_reader *reader)
{
    table_layout *layout = &reader->layout;
    hsize_t shape[H5S_MAX_RANK];
    for (int c = 0; c < COLUMN_COUNT; c++) {
        int rank = shape_of(reader->file, column_formats[c].name, column_formats[c].type, shape);
        if (rank < 0 && !layout->has[c])
            continue;
        if (!fits(layout, layout->frames > 0, rank, shape))
            return damaged(reader, column_formats[c].name);
        layout->has[c] = true;
    }
    const char *points = table_axis_name(layout, 0);
    if (table_lists_points(layout) &&
        !fits(layout, false, shape_of(reader->file, points, CELL_COMPLEX, shape), shape))
        return damaged(reader, points);
    return DBAR_OK;
}

static dbar_code open_table(table_reader *reader)
{
    quoted name = quote_name(reader->path);
    if (access(reader->path, R_OK) != 0)
        return FAIL(DBAR_ERROR_INPUT, "cannot read %s: %s", name.text, strerror(errno));
    reader->file = open_file(reader->path);
    if (reader->file < 0)
        return FAIL(DBAR_ERROR_INPUT, "%s is not an HDF5 file, or is truncated; give a file that dbar wrote",
                    name.text);
    if (!attributes_read(reader->file, &reader->facts))
        return damaged(reader, "attributes");
    double version = attributes_number(&reader->facts, "format_version", 0);
    if (!(version >= 1))
        return FAIL(DBAR_ERROR_INPUT, "%s has no format_version, so dbar did not write it", name.text);
    if (version > FORMAT_VERSION)
        return FAIL(DBAR_ERROR_INPUT, "%s has format version %g, and this dbar reads up to %d; upgrade dbar",
                    name.text, version, FORMAT_VERSION);
    table_kind kind = TABLE_REFLECTION;
    while (strcmp(attributes_text(&reader->facts, "content"), table_kind_name(kind)) != 0)
        if (kind++ == TABLE_SOLUTION)
            return damaged(reader, "content");
    table_layout_init(&reader->layout, kind, &(point_set){0}, 1);
    TRY(read_point_set(reader));
    TRY(read_times(reader));
    return find_columns(reader);
}

dbar_code table_open(const char *path, table_reader *reader)
{
    dbar_code code;
    *reader = (table_reader){path, H5I_INVALID_HID};
    HDF5_QUIETLY(code = open_table(reader));
    return code;
}

void table_release(table_reader *reader)
{
    if (reader->file > 0)
        HDF5_QUIETLY(H5Fclose(reader->file));
    reader->file = H5I_INVALID_HID;
    attributes_free(&reader->facts);
}

dbar_code table_read_dataset(const table_reader *reader, const char *name, cell_type type, uint64_t first,
                             uint64_t count, void *cells)
{
    bool done = true;
    if (count > 0)
        HDF5_QUIETLY(done = dataset_transfer(reader->file, name, type, first, count, cells, NULL));
    return done ? DBAR_OK : damaged(reader, name);
}

dbar_code table_read(const table_reader *reader, column which, size_t frame, uint64_t first, uint64_t count,
                     void *cells)
{
    return table_read_dataset(reader, column_formats[which].name, column_formats[which].type,
                              frame * reader->layout.points.count + first, count, cells);
}

dbar_code table_read_points(const table_reader *reader, uint64_t first, uint64_t count,
                            double complex *points)
{
    if (table_lists_points(&reader->layout))
        return table_read_dataset(reader, table_axis_name(&reader->layout, 0), CELL_COMPLEX, first, count,
                                  points);
    for (uint64_t i = 0; i < count; i++)
        points[i] = points_at(&reader->layout.points, first + i);
    return DBAR_OK;
}

static const char *ring_path(size_t index, const char *member, char path[RING_PATH_SIZE])
{
    snprintf(path, RING_PATH_SIZE, "coefficients/ring%zu%s%s", index, *member ? "/" : "", member);
    return path;
}

static dbar_code read_ring(const table_reader *reader, size_t index, stored_ring *ring)
{
    static const char *const radii[] = {"inner", "outer"}, *const fields[] = {"Phi1", "Phi2"};
    char path[RING_PATH_SIZE];
    attributes list = {0};
    hid_t group = H5Gopen2(reader->file, ring_path(index, "", path), H5P_DEFAULT);
    bool done = attributes_read(group, &list);
    H5Gclose(group);
    for (int i = 0; i < 2; i++) {
        ring_path(index, radii[i], ring->radius[i].name);
        ring->radius[i].value = attributes_number(&list, radii[i], 0);
    }
    attributes_free(&list);
    if (!done)
        return damaged(reader, path);
    for (int i = 0; i < 2; i++) {
        hsize_t shape[H5S_MAX_RANK];
        const char *name = ring_path(index, fields[i], ring->field[i].name);
        if (shape_of(reader->file, name, CELL_COMPLEX, shape) != 2 || MIN(shape[0], shape[1]) < 1 ||
            MAX(shape[0], shape[1]) > POINTS_MAX_SIDE)
            return damaged(reader, name);
        ring->field[i].modes = shape[0];
        ring->field[i].degrees = shape[1];
    }
    return DBAR_OK;
}

static dbar_code read_rings(const table_reader *reader, stored_ring **rings, size_t *count)
{
    char path[RING_PATH_SIZE];
    *count = 0;
    while (H5Lexists(reader->file, ring_path(*count, "", path), H5P_DEFAULT) > 0)
        ++*count;
    if (!(*rings = calloc(*count + 1, sizeof **rings)))
        return FAIL_MEMORY();
    for (size_t i = 0; i < *count; i++)
        TRY(read_ring(reader, i, *rings + i));
    return DBAR_OK;
}

dbar_code table_read_rings(const table_reader *reader, stored_ring **rings, size_t *count)
{
    dbar_code code;
    HDF5_QUIETLY(code = read_rings(reader, rings, count));
    return code;
}
