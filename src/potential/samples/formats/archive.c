#include "potential/samples/formats/archive.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/coordinates.h"
#include "text/rows.h"

dbar_code archive_add(archive *contents, const char *name, archive_entry entry)
{
    if (strlen(name) >= ARCHIVE_NAME_SIZE)
        return DBAR_OK;
    archive_entry *entries = rows_grow(contents->entries, contents->count, sizeof *entries);
    if (entries == NULL)
        return FAIL_MEMORY();
    contents->entries = entries;
    snprintf(entry.name, sizeof entry.name, "%s", name);
    entries[contents->count++] = entry;
    return DBAR_OK;
}

dbar_code archive_load(const archive *contents, const archive_entry *entry, matrix *out)
{
    dbar_code code = contents->load(contents->file, entry, out);
    if (code != DBAR_OK)
        error_set("%s '%s': %s", contents->noun, quote_name(entry->name).text, dbar_last_error());
    return code;
}

dbar_code archive_refuse_name(const char *name)
{
    return FAIL(DBAR_ERROR_INPUT, "a file of this kind holds no named arrays; leave out ':%s'",
                quote_name(name).text);
}

/* Follows this thread's error message with the names that are there, matrices first. */
static dbar_code list_entries(const archive *contents)
{
    char list[512] = "";
    size_t used = 0, listed = 0;
    for (size_t i = 0; i < 2 * contents->count && used + sizeof(quoted) + 2 < sizeof list; i++) {
        const archive_entry *entry = &contents->entries[i % contents->count];
        if (entry_is_matrix(entry) == (i < contents->count))
            used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", listed++ > 0 ? ", " : "",
                                     quote_name(entry->name).text);
    }
    return FAIL(DBAR_ERROR_INPUT, "%s; give FILE:NAME with one of its %ss: %s%s", dbar_last_error(),
                contents->noun, listed > 0 ? list : "(there are none)",
                listed < contents->count ? ", ..." : "");
}

/* Whether the user's s.q can mean the file's /s/q, or the /s/value/q/value of Octave's HDF5. */
static bool may_mean(const char *given, const char *name)
{
    given += given[0] == '/';
    name += name[0] == '/';
    for (;; given++, name++) {
        if (strncmp(name, "/value", 6) == 0 && strncmp(given, "/value", 6) != 0 &&
            strchr("/", name[6]) != NULL)
            name += 6;
        if (*given != *name && !(*given == '.' && *name == '/'))
            return false;
        if (*given == '\0')
            return true;
    }
}

/* Sets *index to that of the entry. Adding one may move them all. */
static dbar_code find_entry(archive *contents, const char *given, size_t *index)
{
    for (*index = 0; *index < contents->count; ++*index) {
        const char *name = contents->entries[*index].name;
        if (strcmp(name + (name[0] == '/'), given + (given[0] == '/')) == 0)
            return DBAR_OK;
    }
    if (contents->list != NULL)
        TRY(contents->list(contents, given));
    if (*index < contents->count)
        return DBAR_OK;
    for (*index = 0; *index < contents->count; ++*index)
        if (may_mean(given, contents->entries[*index].name))
            return DBAR_OK;
    error_set("it has no %s '%s'", contents->noun, quote_name(given).text);
    return list_entries(contents);
}

/* A lower rank is a better claim to hold the samples. */
enum { RANK_PLAIN, RANK_UNUSUAL, RANK_UNLIKELY, RANK_NONE };

static int rank_entry(const archive_entry *entry, bool in_k)
{
    if (entry->shape.rank <= 2 && !entry_is_matrix(entry) && !entry->is_unreadable)
        return RANK_NONE;
    if (coordinate_name(entry->name) != 0)
        return RANK_NONE;
    if (coordinate_name_loosely(entry->name, in_k) != 0)
        return RANK_UNLIKELY;
    return entry->is_unusual || !entry_is_matrix(entry) ? RANK_UNUSUAL : RANK_PLAIN;
}

/* The only entry of the best rank, unless it is another that bears the function's own name. */
static dbar_code choose_entry(const archive *contents, bool in_k, size_t *index)
{
    const char *const own_name[] = {in_k ? "r" : "q", NULL};
    int best = RANK_NONE;
    size_t rivals = 0;
    bool any_is_named = false;
    for (size_t i = 0; i < contents->count; i++) {
        int rank = rank_entry(&contents->entries[i], in_k);
        any_is_named |= rank != RANK_NONE && span_is_any(name_leaf(contents->entries[i].name), own_name);
        rivals += rank == best;
        if (rank < best) {
            best = rank;
            rivals = 0;
            *index = i;
        }
    }
    if (best != RANK_NONE && rivals == 0 && contents->count < ARCHIVE_MAX_ENTRIES &&
        (!any_is_named || span_is_any(name_leaf(contents->entries[*index].name), own_name)))
        return DBAR_OK;
    error_set("it has %s 2-D array of numbers", best == RANK_NONE ? "no" : "more than one");
    return list_entries(contents);
}

static dbar_code load_scale(archive *contents, const char *name, size_t count, axis *out)
{
    size_t index = 0;
    TRY(find_entry(contents, name, &index));
    matrix loaded = {0};
    dbar_code code = archive_load(contents, &contents->entries[index], &loaded);
    if (code == DBAR_OK && !matrix_is_vector(&loaded, count))
        code = FAIL(DBAR_ERROR_INPUT, "the coordinates '%s' should have %zu entries; correct them",
                    quote_name(name).text, count);
    if (code == DBAR_OK)
        code = axis_take(&loaded, 0, count, 1, out);
    free(loaded.values);
    return code;
}

static dbar_code read_coordinates(archive *contents, size_t index, const samples_request *request,
                                  labelled_array *out)
{
    dimension axes[2] = {0};
    if (contents->dimensions != NULL)
        contents->dimensions(contents->file, &contents->entries[index], axes);
    bool as_yx = axes[0].meaning == 'y' || axes[1].meaning == 'x';
    bool as_xy = axes[0].meaning == 'x' || axes[1].meaning == 'y';
    if (as_yx != as_xy)
        out->order = as_yx ? DBAR_AXES_YX : DBAR_AXES_XY;
    int scales = (axes[0].scale[0] != '\0') + (axes[1].scale[0] != '\0');
    if (request->axes == DBAR_AXES_POLAR)
        return DBAR_OK;
    if (scales == 0)
        return coordinates_find(contents, &contents->entries[index], request, out);
    if (scales == 1)
        return FAIL(
            DBAR_ERROR_INPUT,
            "only one dimension of '%s' has a scale; attach both x and y, or name them as FILE:NAME,X,Y",
            quote_name(contents->entries[index].name).text);
    out->by_index = true;
    coordinates_credit(out, "by its scales", axes[0].scale, axes[1].scale);
    TRY(load_scale(contents, axes[0].scale, out->data.rows, &out->y));
    return load_scale(contents, axes[1].scale, out->data.columns, &out->x);
}

/* Finds the entries of ARRAY,X,Y. */
static dbar_code find_three(archive *contents, const char *names, size_t *indices)
{
    for (int i = 0; i < 3; i++) {
        char name[ARCHIVE_NAME_SIZE];
        size_t length = strcspn(names, i < 2 ? "," : "");
        span bare = span_trim((span){names, length});
        snprintf(name, sizeof name, "%.*s", (int)bare.length, bare.text);
        TRY(find_entry(contents, name, &indices[i]));
        names += length + (names[length] == ',');
    }
    return DBAR_OK;
}

dbar_code archive_read(archive *contents, const char *name, const samples_request *request,
                       labelled_array *out)
{
    size_t indices[3] = {0};
    dbar_code code = name[0] == '\0' ? choose_entry(contents, request->smooth_beyond, indices)
                                     : find_entry(contents, name, indices);
    bool names_coordinates = code == DBAR_ERROR_INPUT && strchr(name, ',') != strrchr(name, ',');
    TRY(names_coordinates ? find_three(contents, name, indices) : code);
    const archive_entry *entries = contents->entries;
    snprintf(out->name, sizeof out->name, "'%s': ", quote_name(entries[indices[0]].name).text);
    TRY(archive_load(contents, &entries[indices[0]], &out->data));
    if (!names_coordinates)
        return read_coordinates(contents, indices[0], request, out);
    TRY(coordinates_match(contents, &entries[indices[1]], &entries[indices[2]], out));
    if (out->x.values == NULL || request->axes == DBAR_AXES_POLAR)
        return FAIL(
            DBAR_ERROR_INPUT,
            "'%s' and '%s' do not form a Cartesian grid for the %zu x %zu array; name two vectors of those "
            "lengths, or two matrices from meshgrid",
            quote_name(entries[indices[1]].name).text, quote_name(entries[indices[2]].name).text,
            out->data.rows, out->data.columns);
    return DBAR_OK;
}
