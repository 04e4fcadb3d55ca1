/* The coordinates of an array that has none attached, among the other arrays of its file. */
#ifndef DBAR_POTENTIAL_SAMPLES_COORDINATES_H
#define DBAR_POTENTIAL_SAMPLES_COORDINATES_H

#include "potential/samples/formats/archive.h"

/* The last part of a name. Octave's /x/value has the leaf x. */
span name_leaf(const char *name);

/* As coordinate_name, for x1, x2, xgrid, y_coords and the like. Wave numbers count only if in_k. */
char coordinate_name_loosely(const char *name, bool in_k);

static inline bool matrix_is_vector(const matrix *m, size_t count)
{
    return (m->rows == 1 || m->columns == 1) && m->rows * m->columns == count;
}

/* Takes a vector, or a matrix from meshgrid, as the coordinate of one index of data: 0 for rows and 1 for
 * columns. Leaves out->values NULL if it cannot be that. */
dbar_code coordinates_along(const matrix *coordinate, const matrix *data, int index, axis *out);

/* Whether these are the coordinates that the request gives to a bare array, to this relative error. */
bool coordinates_are_implied(const axis *line, const samples_request *request, double tolerance);

/* Sets out->x and out->y if the two entries form a grid for out->data. One complex matrix may be both. */
dbar_code coordinates_match(const archive *contents, const archive_entry *x, const archive_entry *y,
                            labelled_array *out);

void coordinates_credit(labelled_array *array, const char *words, const char *first, const char *second);

/* Sets them if the file leaves no doubt, and fails if it has arrays that may or may not be them. */
dbar_code coordinates_find(const archive *contents, const archive_entry *array,
                           const samples_request *request, labelled_array *out);

#endif
