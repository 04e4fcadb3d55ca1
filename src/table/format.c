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

const char *const timing_names[TIMING_COUNT] = {"time_setup", "time_solving", "time_waiting", "time_writing"};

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

/* The largest box that begins at cell `first` and holds the cells after it, at most count. Returns how many.
 * So a run takes at most 2 rank - 1 boxes, and whole rows of one plane take one. */
static uint64_t next_box(int rank, const hsize_t *shape, uint64_t first, uint64_t count, hsize_t *start,
                         hsize_t *size)
{
    uint64_t cells = 1;
    bool grows = true;
    for (int axis = rank - 1; axis >= 0; axis--) {
        start[axis] = first % shape[axis];
        first /= shape[axis];
        size[axis] = grows ? MIN(shape[axis] - start[axis], count / cells) : 1;
        cells *= size[axis];
        grows = grows && size[axis] == shape[axis];
    }
    return cells;
}

bool cells_transfer(hid_t dataset, cell_type type, uint64_t first, uint64_t count, void *read_into,
                    const void *write_from)
{
    hid_t space = H5Dget_space(dataset), cell = cell_hdf5_type(type);
    hsize_t shape[H5S_MAX_RANK], start[H5S_MAX_RANK], size[H5S_MAX_RANK];
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    bool done = rank > 0 && first + count <= (uint64_t)H5Sget_simple_extent_npoints(space);
    for (uint64_t moved = 0; done && moved < count;) {
        size_t offset = moved * cell_size(type);
        moved += next_box(rank, shape, first + moved, count - moved, start, size);
        hid_t memory = H5Screate_simple(rank, size, NULL);
        done = H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, size, NULL) >= 0 &&
               (read_into ? H5Dread(dataset, cell, memory, space, H5P_DEFAULT, (char *)read_into + offset)
                          : H5Dwrite(dataset, cell, memory, space, H5P_DEFAULT,
                                     (const char *)write_from + offset)) >= 0;
        H5Sclose(memory);
    }
    H5Tclose(cell);
    H5Sclose(space);
    return done;
}

bool dataset_transfer(hid_t file, const char *name, cell_type type, uint64_t first, uint64_t count,
                      void *read_into, const void *write_from)
{
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    bool done = cells_transfer(dataset, type, first, count, read_into, write_from);
    return H5Dclose(dataset) >= 0 && done;
}
