#include "potential/samples/formats/archive.h"

#include <stdlib.h>

#include "base/error.h"
#include "text/rows.h"

dbar_code archive_add(archive *contents, const char *name, bool is_matrix)
{
    if (contents->count == ARCHIVE_MAX_ENTRIES || strlen(name) >= ARCHIVE_NAME_SIZE)
        return DBAR_OK;
    archive_entry *entries = rows_grow(contents->entries, contents->count, sizeof *entries);
    if (entries == NULL)
        return FAIL_MEMORY();
    contents->entries = entries;
    snprintf(entries[contents->count].name, ARCHIVE_NAME_SIZE, "%s", name);
    entries[contents->count++].is_matrix = is_matrix;
    return DBAR_OK;
}

static size_t folder_length(const char *name)
{
    const char *slash = strrchr(name, '/');
    return slash == NULL ? 0 : (size_t)(slash - name) + 1;
}

char archive_coordinate_name(const char *name)
{
    static const char *const x_names[] = {"x", "kx", "xx", "xs", NULL};
    static const char *const y_names[] = {"y", "ky", "yy", "ys", NULL};
    name += folder_length(name);
    span last = {name, strlen(name)};
    return (char)(span_is_any(last, x_names) ? 'x' : span_is_any(last, y_names) ? 'y' : 0);
}

/* Follows this thread's error message with the names that are there, matrices first. */
static dbar_code list_entries(const archive *contents)
{
    char list[512] = "";
    size_t used = 0, listed = 0;
    for (size_t i = 0; i < 2 * contents->count && used + sizeof(quoted) + 2 < sizeof list; i++) {
        const archive_entry *entry = &contents->entries[i % contents->count];
        if (entry->is_matrix == (i < contents->count))
            used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", listed++ > 0 ? ", " : "",
                                     quote_name(entry->name).text);
    }
    return FAIL(DBAR_ERROR_INPUT, "%s; give FILE:NAME with one of its %ss: %s%s", dbar_last_error(),
                contents->noun, listed > 0 ? list : "(there are none)",
                listed < contents->count ? ", ..." : "");
}

dbar_code archive_refuse_missing(const archive *contents, const char *name)
{
    error_set("it has no %s '%s'", contents->noun, quote_name(name).text);
    return list_entries(contents);
}

dbar_code archive_choose(const archive *contents, const char *name, const char **chosen)
{
    *chosen = name;
    if (name[0] != '\0')
        return DBAR_OK;
    size_t candidates = 0;
    for (size_t i = 0; i < contents->count; i++) {
        if (contents->entries[i].is_matrix && archive_coordinate_name(contents->entries[i].name) == 0) {
            *chosen = contents->entries[i].name;
            candidates++;
        }
    }
    if (candidates == 1 && contents->count < ARCHIVE_MAX_ENTRIES)
        return DBAR_OK;
    error_set("it has %s 2-D array of numbers", candidates == 0 ? "no" : "more than one");
    return list_entries(contents);
}

/* Copies count values that lie stride apart. */
static dbar_code take_axis(const matrix *from, size_t count, size_t stride, axis *out)
{
    *out = (axis){count, malloc(count * sizeof *out->values), 0};
    if (out->values == NULL)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++) {
        double complex value = from->values[i * stride];
        out->values[i] = cimag(value) == 0 ? creal(value) : NAN;
        out->rounding = fmax(out->rounding, from->precision * fabs(creal(value)));
    }
    return DBAR_OK;
}

static bool is_vector(const matrix *m, size_t count)
{
    return (m->rows == 1 || m->columns == 1) && m->rows * m->columns == count;
}

dbar_code archive_load_axis(const archive *contents, const char *name, size_t count, axis *out)
{
    matrix loaded = {0};
    dbar_code code = contents->load(contents->file, name, &loaded);
    if (code == DBAR_OK && !is_vector(&loaded, count))
        code = FAIL(DBAR_ERROR_INPUT, "the coordinates '%s' should have %zu entries; correct them",
                    quote_name(name).text, count);
    if (code == DBAR_OK)
        code = take_axis(&loaded, count, 1, out);
    free(loaded.values);
    return code;
}

/* Whether the coordinate can be that of the array's given index: 0 for rows and 1 for columns. */
static bool runs_along(const matrix *coordinate, const matrix *data, int index)
{
    if (is_vector(coordinate, index == 0 ? data->rows : data->columns))
        return true;
    if (coordinate->rows != data->rows || coordinate->columns != data->columns)
        return false;
    for (size_t i = 0; i < data->rows * data->columns; i++)
        if (coordinate->values[i] !=
            coordinate->values[index == 0 ? i - i % data->columns : i % data->columns])
            return false;
    return true;
}

static dbar_code take_along(const matrix *coordinate, const matrix *data, int index, axis *out)
{
    size_t count = index == 0 ? data->rows : data->columns;
    return take_axis(coordinate, count, index == 1 || is_vector(coordinate, count) ? 1 : data->columns, out);
}

/* The coordinate beside the array. A matrix says more than a vector, and k belongs with R and not q. */
static const char *find_beside(const archive *contents, const char *name, char coordinate, bool in_k)
{
    const char *found = NULL;
    int best = -1;
    size_t folder = folder_length(name);
    for (size_t i = 0; i < contents->count; i++) {
        const archive_entry *entry = &contents->entries[i];
        size_t own = folder_length(entry->name);
        if (archive_coordinate_name(entry->name) != coordinate || own > folder ||
            strncmp(entry->name, name, own) != 0)
            continue;
        bool is_k = ascii_lower(entry->name[own]) == 'k';
        int merit = 4 * (int)own + 2 * (is_k == in_k) + entry->is_matrix;
        if (merit > best && (in_k || !is_k)) {
            best = merit;
            found = entry->name;
        }
    }
    return found;
}

static dbar_code match_coordinates(const matrix *x, const matrix *y, labelled_array *out)
{
    const matrix *data = &out->data;
    bool as_yx = runs_along(y, data, 0) && runs_along(x, data, 1) && out->order != DBAR_AXES_XY;
    bool as_xy = runs_along(x, data, 0) && runs_along(y, data, 1) && out->order != DBAR_AXES_YX;
    if (!as_yx && !as_xy)
        return DBAR_OK;
    if (as_yx != as_xy)
        out->order = as_yx ? DBAR_AXES_YX : DBAR_AXES_XY;
    TRY(take_along(x, data, as_yx, &out->x));
    return take_along(y, data, !as_yx, &out->y);
}

dbar_code archive_find_coordinates(const archive *contents, const char *name, const samples_request *request,
                                   labelled_array *out)
{
    const char *x_name = find_beside(contents, name, 'x', request->smooth_beyond);
    const char *y_name = find_beside(contents, name, 'y', request->smooth_beyond);
    if (request->axes == DBAR_AXES_POLAR || (x_name == NULL && y_name == NULL))
        return DBAR_OK;
    matrix x = {0}, y = {0};
    dbar_code code = DBAR_OK;
    if (x_name != NULL && y_name != NULL) {
        code = contents->load(contents->file, x_name, &x);
        if (code == DBAR_OK)
            code = contents->load(contents->file, y_name, &y);
        if (code == DBAR_OK)
            code = match_coordinates(&x, &y, out);
    }
    free(x.values);
    free(y.values);
    if (code == DBAR_OK && out->x.values == NULL && request->extent == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' looks like a coordinate, but the file has no x and y that form a Cartesian grid "
                    "for the %zu x %zu array; save both, or give --extent L to ignore them, or --axes polar "
                    "for the points of 'dbar nodes'",
                    quote_name(x_name != NULL ? x_name : y_name).text, out->data.rows, out->data.columns);
    return code;
}
