#include "table/reader.h"

#include <errno.h>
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
    const attributes *facts = &reader->facts;
    point_set *points = &reader->layout.points;
    const char *kind = attributes_text(facts, "points");
    uint64_t rows = count_in(reader, "points_shape", 0), columns = count_in(reader, "points_shape", 1);
    double extent = attributes_number(facts, "points_extent", 0), ends[4];
    for (int i = 0; i < 4; i++)
        ends[i] = attributes_number(facts, "points_ends", i);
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
    if (!code && attributes_find(facts, "points_part")) {
        points->first = count_in(reader, "points_part", 0);
        points->count = count_in(reader, "points_part", 1);
    }
    return code || points->first + points->count > points->rows * points->columns ? damaged(reader, "points")
                                                                                  : DBAR_OK;
}

/* Returns the rank, or -1. */
static int shape_of(hid_t file, const char *name, hsize_t shape[H5S_MAX_RANK])
{
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset);
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    H5Dclose(dataset);
    return rank;
}

static dbar_code read_times(table_reader *reader)
{
    hsize_t shape[H5S_MAX_RANK];
    int rank = shape_of(reader->file, "t", shape);
    if (rank < 0)
        return DBAR_OK;
    table_layout line = {.points = {.kind = POINTS_LIST}};
    if (rank != 1 || shape[0] > MAX_FRAMES ||
        !table_transfer(reader->file, &line, "t", CELL_REAL, 0, 0, shape[0], reader->layout.times, NULL))
        return damaged(reader, "t");
    reader->layout.frames = shape[0];
    return DBAR_OK;
}

static dbar_code find_columns(table_reader *reader)
{
    table_layout *layout = &reader->layout;
    int timed = layout->frames > 0, planar = table_is_planar(layout);
    hsize_t shape[H5S_MAX_RANK],
        expected[] = {layout->frames, planar ? layout->points.rows : layout->points.count,
                      layout->points.columns};
    for (int c = 0; c < COLUMN_COUNT; c++) {
        int rank = shape_of(reader->file, column_formats[c].name, shape);
        if (rank < 0 && !layout->has[c])
            continue;
        if (rank != timed + 1 + planar || memcmp(shape, expected + !timed, rank * sizeof *shape) != 0)
            return damaged(reader, column_formats[c].name);
        layout->has[c] = true;
    }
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

static dbar_code read_cells(const table_reader *reader, const char *name, cell_type type, size_t frame,
                            uint64_t first, uint64_t count, void *cells)
{
    bool done = true;
    if (count > 0)
        HDF5_QUIETLY(done = table_transfer(reader->file, &reader->layout, name, type, frame, first, count,
                                           cells, NULL));
    return done ? DBAR_OK : damaged(reader, name);
}

dbar_code table_read(const table_reader *reader, column which, size_t frame, uint64_t first, uint64_t count,
                     void *cells)
{
    return read_cells(reader, column_formats[which].name, column_formats[which].type, frame, first, count,
                      cells);
}

dbar_code table_read_points(const table_reader *reader, uint64_t first, uint64_t count,
                            double complex *points)
{
    if (table_lists_points(&reader->layout))
        return read_cells(reader, table_axis_name(&reader->layout, 0), CELL_COMPLEX, 0, first, count, points);
    for (uint64_t i = 0; i < count; i++)
        points[i] = points_at(&reader->layout.points, first + i);
    return DBAR_OK;
}
