/* Arrays as files hold them, before it is known which way they lie. */
#ifndef DBAR_POTENTIAL_SAMPLES_ARRAY_H
#define DBAR_POTENTIAL_SAMPLES_ARRAY_H

#include "potential/samples/geometry.h"

/* Row-major, with the indices that the program which wrote it shows: a[row, column] or a(row, column). */
typedef struct matrix {
    size_t rows, columns;
    double complex *values;     /* from malloc */
    double precision, rounding; /* what storing the values lost: relative to each, and absolute */
    double fills[2];            /* values that stand for a missing one */
    size_t fill_count;
} matrix;

/* What is left of a shape when axes of length 1 are dropped, as long as there are more than two. */
typedef struct array_shape {
    size_t rank;
    size_t rows, columns; /* of the last two axes that are left; a vector is one column */
    size_t axes[2];       /* which those are */
} array_shape;

typedef struct axis {
    size_t count;
    double *values;  /* from malloc, or NULL if the file has none */
    double rounding; /* how far storing them may have moved them */
} axis;

typedef struct labelled_array {
    matrix data;
    axis x, y;
    dbar_axes order; /* as far as the file says */
    /* The file says which axis goes with which index, but not which is x: y is the first index's. */
    bool by_index;
    bool is_confirmed; /* the file has coordinates, and they are those that the request implies */
    bool reversed;     /* the indices are in the opposite order to those that its writer showed */
    char name[176];    /* for the description: which array it is, or "" */
    char origin[368];  /* and where its coordinates came from, or "" */
} labelled_array;

/* How one real number is stored. */
typedef struct scalar_type {
    char kind; /* 'f', 'i' or 'u' */
    size_t size;
} scalar_type;

double scalar_read(scalar_type type, const void *bytes);
double scalar_precision(scalar_type type);

/* The same from bytes in the opposite order to this machine's, if swapped. */
double scalar_read_swapped(scalar_type type, const unsigned char *bytes, bool swapped);
bool machine_is_little_endian(void);

array_shape shape_squeeze(size_t rank, const size_t *sizes);

/* matrix_allocate, which also refuses more than two axes. */
dbar_code matrix_allocate_shape(array_shape shape, matrix *out);

/* Octave's base:step:limit, as one row. */
size_t range_count(double base, double limit, double step);
dbar_code matrix_from_range(double base, double limit, double step, matrix *out);

dbar_code refuse_truncated(void);

/* Refuses an empty array and one past the limit. */
dbar_code matrix_allocate(size_t rows, size_t columns, matrix *out);

dbar_code matrix_transpose(matrix *m);

void labelled_array_drop_axes(labelled_array *array);
void labelled_array_free(labelled_array *array);

/* Settles the order of the axes and makes them ascend. It empties the array, on failure too. */
dbar_code array_arrange(labelled_array *array, const samples_request *request, samples *out);

/* Copies count values that lie stride apart, from the given one on. */
dbar_code axis_take(const matrix *from, size_t first, size_t count, size_t stride, axis *out);

/* Whether the values are in steps that are equal to the eye, and not zero. */
bool axis_is_even(const axis *line);

/* Where sample i of count lies if the array has no coordinates. */
double request_coordinate(const samples_request *request, size_t i, size_t count);

/* Moves coordinates onto equal steps between their ends, and raises *moved to the furthest move. */
dbar_code axis_straighten(axis *line, char name, double *moved);

/* name is as in a labelled_array. */
void samples_describe_nodes(samples *set, const char *name);

/* Adds to set->precision the effect of coordinates that are uncertain by this distance. */
void samples_count_displacement(samples *set, const samples_request *request, double distance);

#endif
