/* The HDF5 format of results: one list of columns drives writing, reading and export. docs/files.md
 * describes it for users. */
#ifndef DBAR_TABLE_FORMAT_H
#define DBAR_TABLE_FORMAT_H

#include <hdf5.h>

#include "table/points.h"

enum { FORMAT_VERSION = 1, MAX_FRAMES = 1000, BLOCK_POINTS = 1 << 18 };

typedef enum table_kind {
    TABLE_REFLECTION, /* R(k) */
    TABLE_POTENTIAL,  /* q(z), at one time or at several */
    TABLE_SOLUTION    /* Phi1(z) and Phi2(z) */
} table_kind;

typedef enum column {
    COLUMN_R,
    COLUMN_Q,
    COLUMN_PHI1,
    COLUMN_PHI2,
    COLUMN_PSI1,
    COLUMN_PSI2,
    COLUMN_ERROR,
    COLUMN_STATUS,
    COLUMN_METHOD,
    COLUMN_CONDITION,
    COLUMN_COUNT
} column;

typedef enum cell_type { CELL_COMPLEX, CELL_REAL, CELL_BYTE } cell_type;

typedef struct column_format {
    const char *name, *meaning;
    cell_type type;
} column_format;

extern const column_format column_formats[COLUMN_COUNT];

/* The attributes that hold each rank's seconds of setting up, solving, waiting and writing, in that order. */
enum { TIMING_COUNT = 4 };
extern const char *const timing_names[TIMING_COUNT];

typedef struct table_layout {
    table_kind kind;
    point_set points; /* if only a part is wanted, the file lists that part's points */
    bool has[COLUMN_COUNT];
    size_t frames; /* 0 if there is no time axis */
    double times[MAX_FRAMES];
} table_layout;

/* The columns that such a table always has, and the condition if it is focusing. */
void table_layout_init(table_layout *layout, table_kind kind, const point_set *points, int sigma);

const char *table_kind_name(table_kind kind);

/* Whether the columns have an axis each for rows and columns. */
bool table_is_planar(const table_layout *layout);

/* The names of the datasets that hold the points: [0] all of them, [1] the rows' and [2] the columns'. */
const char *table_axis_name(const table_layout *layout, int which);

/* Grids need only their two axes. */
bool table_lists_points(const table_layout *layout);

/* Columns move in blocks of whole rows, of at most this many points. */
uint64_t table_block_points(const table_layout *layout);

double table_bytes(const table_layout *layout);
size_t cell_size(cell_type type);

/* The caller closes it. */
hid_t cell_hdf5_type(cell_type type);

/* Reads or writes count cells of a dataset of any shape, from first on in row-major order. */
bool cells_transfer(hid_t dataset, cell_type type, uint64_t first, uint64_t count, void *read_into,
                    const void *write_from);

/* The same by name. Not for writing in parallel, where all ranks must open and close a dataset together. */
bool dataset_transfer(hid_t file, const char *name, cell_type type, uint64_t first, uint64_t count,
                      void *read_into, const void *write_from);

/* HDF5 prints its errors unless told not to; the caller's setting comes back afterwards. */
#define HDF5_QUIETLY(statement)                                                                              \
    H5E_BEGIN_TRY                                                                                            \
    {                                                                                                        \
        statement;                                                                                           \
    }                                                                                                        \
    H5E_END_TRY

#endif
