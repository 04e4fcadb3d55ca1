/* NumPy's .npz, a zip archive of .npy files, through libzip. */
#include <stdlib.h>
#include <zip.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/readers.h"

static dbar_code refuse_damaged(const char *cause)
{
    return FAIL(DBAR_ERROR_INPUT, "it is truncated, damaged or not an .npz file (%s); copy or save it again",
                cause);
}

static ssize_t read_member(void *member, char *bytes, size_t size)
{
    return (ssize_t)zip_fread(member, bytes, size);
}

static int close_member(void *member)
{
    return zip_fclose(member) == 0 ? 0 : EOF;
}

/* A stream that unpacks the member as it is read, or NULL. */
static FILE *open_member(zip_t *zip, size_t index)
{
    zip_file_t *member = zip_fopen_index(zip, index, 0);
    if (member == NULL)
        return NULL;
    FILE *stream =
        fopencookie(member, "rb", (cookie_io_functions_t){.read = read_member, .close = close_member});
    if (stream == NULL)
        zip_fclose(member);
    return stream;
}

static dbar_code load_member(void *zip, const archive_entry *entry, matrix *out)
{
    FILE *stream = open_member(zip, entry->place);
    if (stream == NULL)
        return refuse_damaged(zip_strerror(zip));
    dbar_code code = npy_read(stream, 0, out);
    /* The checksum is compared only at the end. */
    if ((code == DBAR_OK && fgetc(stream) != EOF) || ferror(stream))
        code = refuse_damaged("the contents differ from their checksum or length");
    fclose(stream);
    return code;
}

static dbar_code list_members(archive *contents)
{
    zip_int64_t count = MIN(zip_get_num_entries(contents->file, 0), ARCHIVE_MAX_ENTRIES);
    for (size_t index = 0; (zip_int64_t)index < count; index++) {
        const char *path = zip_get_name(contents->file, index, 0), *ending = path ? strrchr(path, '.') : NULL;
        if (ending == NULL || strcmp(ending, ".npy") != 0)
            continue;
        char name[ARCHIVE_NAME_SIZE + 1];
        snprintf(name, sizeof name, "%.*s", (int)(ending - path), path);
        archive_entry entry = {.place = index};
        FILE *stream = open_member(contents->file, index);
        entry.is_unreadable = stream == NULL || npy_read_shape(stream, &entry.shape) != DBAR_OK;
        if (stream != NULL)
            fclose(stream);
        TRY(archive_add(contents, name, entry));
    }
    if (contents->count == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "it is a zip archive without NumPy arrays, as .xlsx and .ods files are; unpack "
                    "it, or save the sheet as CSV");
    return DBAR_OK;
}

dbar_code npz_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    zip_t *zip = zip_open(path, ZIP_RDONLY, NULL);
    if (zip == NULL)
        return refuse_damaged("its list of contents cannot be read");
    archive contents = {.file = zip, .load = load_member, .noun = "array"};
    dbar_code code = list_members(&contents);
    if (code == DBAR_OK)
        code = archive_read(&contents, name, request, out);
    free(contents.entries);
    zip_discard(zip);
    return code;
}
