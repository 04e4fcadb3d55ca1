/* libdbar: reading the HDF5 files that the dbar program and the dbar_write functions make.
 *
 * An open table is a list of arrays: the file's datasets, then its attributes. Nothing here needs MPI.
 * HDF5 is not thread-safe, so one thread at a time opens, reads, summarizes or closes tables.
 */
#ifndef DBAR_TABLE_H
#define DBAR_TABLE_H

#include "dbar.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dbar_table dbar_table;

/* Checks the format version, and the shape of every dataset. Values stay in the file until they are read.
 * Every pointer that a table returns is its own, and is valid until it is closed. */
DBAR_API dbar_code dbar_table_open(const char *path, dbar_table **table);
DBAR_API void dbar_table_close(dbar_table *table);

/* The whole set of points, of which a shard holds a part. list is NULL: read the dataset "k" or "z". */
DBAR_API const dbar_points *dbar_table_points(const dbar_table *table);

/* ---- Datasets and attributes -------------------------------------------------------------------- */

/* Later releases may add roles and types; pass over an array whose role or type you do not know. */
typedef enum dbar_role {
    DBAR_ROLE_POINTS = 0,       /* "k" or "z": each point that the file holds, on a grid too */
    DBAR_ROLE_AXIS = 1,         /* the coordinate along one axis, such as "kx" or "t" */
    DBAR_ROLE_VALUES = 2,       /* an element for each time and point, such as "R" or "status" */
    DBAR_ROLE_COEFFICIENTS = 3, /* "coefficients/ringN/" and inner, outer, Phi1 or Phi2, as in dbar_ring */
    DBAR_ROLE_ATTRIBUTE = 4     /* a root attribute; all other roles are datasets */
} dbar_role;

typedef enum dbar_type {
    DBAR_TYPE_COMPLEX = 0, /* dbar_complex */
    DBAR_TYPE_REAL = 1,    /* double */
    DBAR_TYPE_BYTE = 2,    /* uint8_t */
    DBAR_TYPE_INTEGER = 3, /* double, with a whole number in it */
    DBAR_TYPE_TEXT = 4     /* char; the last element is the string's final 0 */
} dbar_type;

enum { DBAR_MAX_RANK = 4 };

/* Only the library makes these, so that later releases can add fields at the end. */
typedef struct dbar_array {
    const char *name;
    int32_t role; /* a dbar_role */
    int32_t type; /* a dbar_type */
    size_t element_size;
    size_t rank; /* 0 for a single number */
    uint64_t shape[DBAR_MAX_RANK];
    uint64_t count;                  /* the product of the shape */
    const char *axes[DBAR_MAX_RANK]; /* their names, such as "t", "ky" or "point"; NULL for an attribute */
    const void *data; /* the elements of an axis, an attribute or a single number; otherwise NULL */
} dbar_array;

/* The arrays in the order of their roles, so the points are at index 0; NULL after the last. */
DBAR_API const dbar_array *dbar_table_array(const dbar_table *table, size_t index);

/* NULL if there is none of that name. A dataset and an attribute may have the same one. */
DBAR_API const dbar_array *dbar_table_dataset(const dbar_table *table, const char *name);
DBAR_API const dbar_array *dbar_table_attribute(const dbar_table *table, const char *name);

/* Copies count elements of one of the table's arrays, from first on in row-major order. The run may begin
 * and end anywhere, so a table larger than memory can be read in pieces. */
DBAR_API dbar_code dbar_table_read(const dbar_table *table, const dbar_array *array, uint64_t first,
                                   size_t count, void *elements);

/* ---- What follows from them --------------------------------------------------------------------- */

typedef struct dbar_summary {
    size_t size;
    /* The last slot also counts any larger code. */
    double values, values_by_status[DBAR_CODES], values_by_method[DBAR_CODES];
    double largest_modulus; /* of R, q or Phi1 */
    double largest_error;
    double largest_condition; /* NaN unless the potential is focusing */
    /* Plancherel's identity: int |R|^2 over the table, and int |q|^2, which it tends to as the table grows.
     * Both are NaN unless the file holds R of a non-zero defocusing q on a whole grid or polar grid. */
    double reflection_energy, potential_energy;
    /* The wall time and its parts, each as the name of the attribute that has it for every rank, and the
     * mean over the ranks. NULL follows the last name. */
    double seconds;
    const char *timing_names[DBAR_CODES];
    double timing_seconds[DBAR_CODES];
} dbar_summary;

/* clang-format off */
#define DBAR_SUMMARY_INIT {sizeof(dbar_summary), 0.0, {0.0}, {0.0}, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, {NULL}, {0.0}}
/* clang-format on */

/* Reads the whole table, a block at a time. Start summary from DBAR_SUMMARY_INIT. */
DBAR_API dbar_code dbar_table_summarize(const dbar_table *table, dbar_summary *summary);

/* The potential that the file was computed from, for the caller to destroy. It is refused unless it was
 * given as an expression: no other file is opened. */
DBAR_API dbar_code dbar_table_recorded_potential(const dbar_table *table, dbar_potential **potential);

#ifdef __cplusplus
}
#endif
#endif
