/* Arrays as files hold them, before it is known which way they lie. */
#ifndef DBAR_POTENTIAL_SAMPLES_ARRAY_H
#define DBAR_POTENTIAL_SAMPLES_ARRAY_H

#include <stdio.h>

#include "potential/samples/geometry.h"

/* Row-major, with the indices that the program which wrote it shows: a[row, column] or a(row, column). */
typedef struct matrix {
    size_t rows, columns;
    double complex *values; /* from malloc */
    double precision;
} matrix;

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
} labelled_array;

/* How one real number is stored. */
typedef struct scalar_type {
    char kind; /* 'f', 'i' or 'u' */
    size_t size;
} scalar_type;

double scalar_read(scalar_type type, const void *bytes);
double scalar_precision(scalar_type type);

/* Refuses an empty array and one past the limit. */
dbar_code matrix_allocate(size_t rows, size_t columns, matrix *out);

dbar_code matrix_transpose(matrix *m);

void labelled_array_free(labelled_array *array);

/* Settles the order of the axes and makes them ascend. It empties the array, on failure too. */
dbar_code array_arrange(labelled_array *array, const samples_request *request, samples *out);

/* Moves coordinates onto equal steps between their ends, and raises *moved to the furthest move. */
dbar_code axis_straighten(axis *line, char name, double *moved);

/* Adds to set->precision the effect of coordinates that are uncertain by this distance. */
void samples_count_displacement(samples *set, const samples_request *request, double distance);

/* The readers. Each leaves what it has allocated in *out for the caller to free, on failure too. An empty
 * name stands for the file's only array. */
dbar_code npy_read(FILE *file, matrix *out);
dbar_code hdf5_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code mat73_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code mat_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code csv_read(FILE *file, const samples_request *request, samples *out);

#endif
