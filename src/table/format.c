#include "table/format.h"

#include "base/numeric.h"

const column_format column_formats[COLUMN_COUNT] = {
    [COLUMN_R] = {"R", "reflection coefficient", CELL_COMPLEX},
    [COLUMN_Q] = {"q", "potential", CELL_COMPLEX},
    [COLUMN_PHI1] = {"Phi1", "first CGO solution times exp(-kz)", CELL_COMPLEX},
    [COLUMN_PHI2] = {"Phi2", "second CGO solution times exp(-conj(kz))", CELL_COMPLEX},
    [COLUMN_PSI1] = {"psi1", "first CGO solution", CELL_COMPLEX},
    [COLUMN_PSI2] = {"psi2", "second CGO solution", CELL_COMPLEX},
    [COLUMN_ERROR] = {"error", "estimate of the absolute error", CELL_REAL},
    [COLUMN_STATUS] = {"status", "0 if the value meets the tolerance", CELL_BYTE},
    [COLUMN_METHOD] = {"method", "how the value was obtained", CELL_BYTE},
    [COLUMN_CONDITION] = {"condition", "1 / smallest singular value; infinite at an exceptional point",
                          CELL_REAL}};

void table_layout_init(table_layout *layout, table_kind kind, const point_set *points, int sigma)
{
    *layout = (table_layout){kind, *points,
                             .has = {[COLUMN_R] = kind == TABLE_REFLECTION,
                                     [COLUMN_Q] = kind == TABLE_POTENTIAL,
                                     [COLUMN_PHI1] = kind == TABLE_SOLUTION,
                                     [COLUMN_PHI2] = kind == TABLE_SOLUTION,
                                     [COLUMN_ERROR] = true,
                                     [COLUMN_STATUS] = true,
                                     [COLUMN_METHOD] = true,
                                     [COLUMN_CONDITION] = sigma < 0}};
}

const char *table_kind_name(table_kind kind)
{
    return (const char *[]){"reflection", "potential", "solution"}[kind];
}

bool table_is_planar(const table_layout *layout)
{
    const point_set *points = &layout->points;
    return (points->kind == POINTS_GRID || points->kind == POINTS_POLAR) &&
           points->count == points->rows * points->columns;
}

const char *table_axis_name(const table_layout *layout, int which)
{
    static const char *const names[2][2][3] = {{{"z", "y", "x"}, {"z", "r", "phi"}},
                                               {{"k", "ky", "kx"}, {"k", "kr", "ktheta"}}};
    return names[layout->kind == TABLE_REFLECTION][layout->points.kind == POINTS_POLAR][which];
}

bool table_lists_points(const table_layout *layout)
{
    return !table_is_planar(layout) || layout->points.kind == POINTS_POLAR;
}

uint64_t table_block_points(const table_layout *layout)
{
    uint64_t width = table_is_planar(layout) ? layout->points.columns : 1;
    return BLOCK_POINTS / width * width;
}

size_t cell_size(cell_type type)
{
    return type == CELL_COMPLEX ? 16 : type == CELL_REAL ? 8 : 1;
}

double table_bytes(const table_layout *layout)
{
    double each = table_lists_points(layout) ? 16 : 0;
    for (int c = 0; c < COLUMN_COUNT; c++)
        each += layout->has[c] ? (double)(cell_size(column_formats[c].type) * MAX(1, layout->frames)) : 0;
    return each * (double)layout->points.count + 16384;
}

hid_t cell_hdf5_type(cell_type type)
{
    if (type != CELL_COMPLEX)
        return H5Tcopy(type == CELL_REAL ? H5T_NATIVE_DOUBLE : H5T_NATIVE_UINT8);
    hid_t compound = H5Tcreate(H5T_COMPOUND, 16);
    H5Tinsert(compound, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(compound, "i", 8, H5T_NATIVE_DOUBLE);
    return compound;
}

bool table_transfer(hid_t file, const table_layout *layout, const char *name, cell_type type, size_t frame,
                    uint64_t first, uint64_t count, void *read_into, const void *write_from)
{
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT), space = H5Dget_space(dataset),
          cell = cell_hdf5_type(type);
    int axes = table_is_planar(layout) ? 2 : 1, rank = H5Sget_simple_extent_ndims(space), skip = rank == axes;
    hsize_t width = axes == 2 ? layout->points.columns : 1;
    hsize_t start[] = {frame, first / width, 0}, size[] = {1, count / width, width};
    hid_t memory =
        rank == axes || rank == axes + 1 ? H5Screate_simple(rank, size + skip, NULL) : H5I_INVALID_HID;
    bool done = memory >= 0 &&
                H5Sselect_hyperslab(space, H5S_SELECT_SET, start + skip, NULL, size + skip, NULL) >= 0 &&
                (read_into ? H5Dread(dataset, cell, memory, space, H5P_DEFAULT, read_into)
                           : H5Dwrite(dataset, cell, memory, space, H5P_DEFAULT, write_from)) >= 0;
    H5Sclose(memory);
    H5Tclose(cell);
    H5Sclose(space);
    return H5Dclose(dataset) >= 0 && done;
}
