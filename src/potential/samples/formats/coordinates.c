/* In order of trust: x and y in the array's group or above it; a pair with names like those, anywhere; and
 * arrays of any name that fit, about which suspects.c asks. */
#include "potential/samples/formats/coordinates.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/suspects.h"

/* What is left of coordinates that were built by adding up steps. */
static const double SAME_COORDINATE = 1e-13;

static size_t folder_length(const char *name, size_t length)
{
    while (length > 0 && name[length - 1] != '/')
        length--;
    return length;
}

span name_leaf(const char *name)
{
    size_t length = strlen(name), folder = folder_length(name, length);
    if (folder > 1 && strcmp(name + folder, "value") == 0) {
        length = folder - 1;
        folder = folder_length(name, length);
    }
    return (span){name + folder, length - folder};
}

char coordinate_name(const char *name)
{
    static const char *const x_names[] = {"x", "kx", "xx", "xs", NULL};
    static const char *const y_names[] = {"y", "ky", "yy", "ys", NULL};
    span last = span_after((span){name, strlen(name)}, folder_length(name, strlen(name)));
    return (char)(span_is_any(last, x_names) ? 'x' : span_is_any(last, y_names) ? 'y' : 0);
}

char coordinate_name_loosely(const char *name, bool in_k)
{
    static const char *const words[] = {"",           "grid",        "mesh",  "axis", "coord",  "coords",
                                        "coordinate", "coordinates", "vec",   "vect", "vector", "val",
                                        "vals",       "values",      "pos",   "pts",  "points", "nodes",
                                        "arr",        "array",       "range", "list", NULL};
    static const char *const endings[] = {"x", "y", "s", "c", "g", "i", "v", "1", "1d", "2d", NULL};
    span leaf = name_leaf(name);
    if (span_is_any(leaf, (const char *const[]){"x2", "x_2", in_k ? "k2" : NULL, NULL}))
        return 'y';
    if (in_k && span_is_any(leaf, (const char *const[]){"k1", NULL}))
        return 'x';
    if (in_k && span_take(&leaf, "k"))
        span_take(&leaf, "_");
    for (size_t at = 0; at < leaf.length; at++) {
        char letter = ascii_lower(leaf.text[at]);
        span before = {leaf.text, at - (at > 0 && leaf.text[at - 1] == '_')},
             after = span_after(leaf, at + 1);
        span_take(&after, "_");
        if ((letter == 'x' || letter == 'y') && span_is_any(before, words) &&
            (span_is_any(after, words) || (at == 0 && span_is_any(after, endings))))
            return letter;
    }
    return 0;
}

dbar_code coordinates_along(const matrix *coordinate, const matrix *data, int index, axis *out)
{
    size_t count = index == 0 ? data->rows : data->columns;
    if (matrix_is_vector(coordinate, count))
        return axis_take(coordinate, 0, count, 1, out);
    if (coordinate->rows != data->rows || coordinate->columns != data->columns)
        return DBAR_OK;
    for (size_t i = 0; i < data->rows * data->columns; i++)
        if (coordinate->values[i] !=
            coordinate->values[index == 0 ? i - i % data->columns : i % data->columns])
            return DBAR_OK;
    return axis_take(coordinate, 0, count, index == 0 ? data->columns : 1, out);
}

bool coordinates_are_implied(const axis *line, const samples_request *request, double tolerance)
{
    double allowed = 2 * line->rounding + tolerance * fabs(line->values[0]);
    for (size_t i = 0; i < line->count; i++)
        if (!(fabs(line->values[i] - request_coordinate(request, i, line->count)) <= allowed))
            return false;
    return true;
}

static dbar_code match_matrices(const matrix *x, const matrix *y, labelled_array *out)
{
    int fits = 0;
    for (int x_index = 0; x_index < 2; x_index++) {
        labelled_array tried = {0};
        dbar_code code = coordinates_along(x, &out->data, x_index, &tried.x);
        if (code == DBAR_OK)
            code = coordinates_along(y, &out->data, !x_index, &tried.y);
        if (tried.x.values != NULL && tried.y.values != NULL &&
            out->order != (x_index ? DBAR_AXES_XY : DBAR_AXES_YX)) {
            labelled_array_drop_axes(out);
            out->x = tried.x;
            out->y = tried.y;
            fits |= 1 << x_index;
        } else {
            labelled_array_drop_axes(&tried);
        }
        TRY(code);
    }
    if (fits == 1 || fits == 2)
        out->order = fits == 1 ? DBAR_AXES_XY : DBAR_AXES_YX;
    return DBAR_OK;
}

void coordinates_credit(labelled_array *array, const char *words, const char *first, const char *second)
{
    snprintf(array->origin, sizeof array->origin, "%s '%s' and '%s'", words,
             quote_text(first, strlen(first)).text, quote_text(second, strlen(second)).text);
}

dbar_code coordinates_match(const archive *contents, const archive_entry *x, const archive_entry *y,
                            labelled_array *out)
{
    matrix xs = {0}, ys = {0};
    dbar_code code = archive_load(contents, x, &xs);
    if (code == DBAR_OK)
        code = archive_load(contents, y, &ys);
    for (size_t i = 0; code == DBAR_OK && x == y && entry_is_matrix(x) && i < xs.rows * xs.columns; i++) {
        ys.values[i] = cimag(xs.values[i]);
        xs.values[i] = creal(xs.values[i]);
    }
    if (code == DBAR_OK)
        code = match_matrices(&xs, &ys, out);
    if (out->x.values != NULL)
        coordinates_credit(out, "by the coordinates", x->name, y->name);
    free(xs.values);
    free(ys.values);
    return code;
}

/* The coordinate beside the array. A matrix says more than a vector, and k belongs with R and not q. */
static const archive_entry *find_beside(const archive *contents, const char *name, char coordinate, bool in_k)
{
    const archive_entry *found = NULL;
    int best = -1;
    for (const archive_entry *entry = contents->entries; entry < contents->entries + contents->count;
         entry++) {
        size_t own = folder_length(entry->name, strlen(entry->name));
        if (coordinate_name(entry->name) != coordinate || strncmp(entry->name, name, own) != 0)
            continue;
        bool is_k = ascii_lower(entry->name[own]) == 'k';
        int merit = 4 * (int)own + 2 * (is_k == in_k) + entry_is_matrix(entry);
        if (merit > best && (in_k || !is_k)) {
            best = merit;
            found = entry;
        }
    }
    return found;
}

static bool is_in_group_of(const archive_entry *entry, const archive_entry *other)
{
    return strncmp(entry->name, other->name, (size_t)(name_leaf(other->name).text - other->name)) == 0;
}

/* Coordinates in another group belong to any array that is there. */
static bool may_serve(const archive *contents, const archive_entry *coordinate, const archive_entry *array,
                      bool in_k)
{
    for (size_t i = 0; !is_in_group_of(array, coordinate) && i < contents->count; i++) {
        const archive_entry *entry = &contents->entries[i];
        if (entry_is_matrix(entry) && is_in_group_of(entry, coordinate) &&
            coordinate_name_loosely(entry->name, in_k) == 0)
            return false;
    }
    return true;
}

/* The y that goes with an x: in the same group, with a name as long. z = x + iy goes with itself. */
static const archive_entry *find_twin(const archive *contents, const archive_entry *x, bool in_k)
{
    if (entry_is_matrix(x) &&
        span_is_any(name_leaf(x->name), (const char *const[]){in_k ? "k" : "z", in_k ? "kk" : "zz", NULL}))
        return x;
    for (size_t i = 0; coordinate_name_loosely(x->name, in_k) == 'x' && i < contents->count; i++) {
        const archive_entry *y = &contents->entries[i];
        size_t at = 0;
        while (x->name[at] != '\0' && (x->name[at] == y->name[at] || y->name[at] == x->name[at] + 1))
            at++;
        if (x->name[at] == '\0' && y->name[at] == '\0' && is_in_group_of(y, x) &&
            coordinate_name_loosely(y->name, in_k) == 'y')
            return y;
    }
    return NULL;
}

static bool spans_origin(const axis *line)
{
    return line->values != NULL && line->values[0] * line->values[line->count - 1] < 0;
}

static bool is_same_axis(const axis *a, const axis *b)
{
    return a->count == b->count && memcmp(a->values, b->values, a->count * sizeof *a->values) == 0;
}

/* Takes a pair with names like x and y, if all such pairs that fit say the same. */
static dbar_code find_named_pair(const archive *contents, const archive_entry *array, bool in_k,
                                 labelled_array *out)
{
    dbar_axes stated = out->order;
    for (const archive_entry *x = contents->entries; x < contents->entries + contents->count; x++) {
        size_t size = entry_size(x), rows = out->data.rows, columns = out->data.columns;
        const archive_entry *y = x != array && (size == rows || size == columns || size == rows * columns)
                                     ? find_twin(contents, x, in_k)
                                     : NULL;
        if (y == NULL || y == array || entry_size(y) == 0 || !may_serve(contents, x, array, in_k))
            continue;
        labelled_array tried = {.data = out->data, .order = out->order};
        dbar_code code = coordinates_match(contents, x, y, &tried);
        bool fits = code == DBAR_OK && spans_origin(&tried.x) && spans_origin(&tried.y);
        if (fits && out->x.values != NULL &&
            !(is_same_axis(&tried.x, &out->x) && is_same_axis(&tried.y, &out->y))) {
            labelled_array_drop_axes(&tried);
            labelled_array_drop_axes(out);
            out->order = stated;
            out->origin[0] = '\0';
            return DBAR_OK;
        }
        if (fits) {
            labelled_array_drop_axes(out);
            out->x = tried.x;
            out->y = tried.y;
            out->order = tried.order;
            memcpy(out->origin, tried.origin, sizeof out->origin);
        } else {
            labelled_array_drop_axes(&tried);
        }
        TRY(code);
    }
    return DBAR_OK;
}

dbar_code coordinates_find(const archive *contents, const archive_entry *array,
                           const samples_request *request, labelled_array *out)
{
    const archive_entry *x = find_beside(contents, array->name, 'x', request->smooth_beyond);
    const archive_entry *y = find_beside(contents, array->name, 'y', request->smooth_beyond);
    if (x != NULL && y != NULL)
        TRY(coordinates_match(contents, x, y, out));
    if (out->x.values != NULL || out->data.rows < 2 || out->data.columns < 2)
        return DBAR_OK;
    TRY(find_named_pair(contents, array, request->smooth_beyond, out));
    if (out->x.values == NULL)
        return suspects_check(contents, array, x != NULL ? x : y, request, out);
    /* The digest is then that of the bare array, to the last bit. */
    out->is_confirmed = coordinates_are_implied(&out->x, request, SAME_COORDINATE) &&
                        coordinates_are_implied(&out->y, request, SAME_COORDINATE);
    if (out->is_confirmed)
        labelled_array_drop_axes(out);
    return DBAR_OK;
}
