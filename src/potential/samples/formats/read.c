/* Tells the formats apart, by their first bytes or else by the file's name. */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/error.h"
#include "potential/samples/formats/array.h"
#include "text/span.h"
#include "text/text_file.h"

typedef enum format { FORMAT_CSV, FORMAT_NPY, FORMAT_HDF5, FORMAT_MAT, FORMAT_MAT73, FORMAT_PACKED } format;

static const struct {
    format kind;
    const char *magic, *ending;
} formats[] = {
    {FORMAT_NPY, "\x93NUMPY", ".npy"},        {FORMAT_HDF5, "\x89HDF", ".h5"},
    {FORMAT_HDF5, "\x89HDF", ".hdf5"},        {FORMAT_MAT, "MATLAB 5.0 MAT", ".mat"},
    {FORMAT_MAT73, "MATLAB 7.3 MAT", ".mat"}, {FORMAT_PACKED, "PK\x03\x04", ".npz"},
    {FORMAT_PACKED, "\x1f\x8b", ".gz"},
};

enum { FORMAT_COUNT = COUNT_OF(formats) };

static format detect_format(FILE *file, const char *path)
{
    char start[16] = "";
    struct stat status;
    if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode)) {
        /* A pipe can take back one byte, and only text and .npy can be read from it. */
        return ungetc(fgetc(file), file) == 0x93 ? FORMAT_NPY : FORMAT_CSV;
    }
    start[fread(start, 1, sizeof start - 1, file)] = '\0';
    rewind(file);
    for (size_t i = 0; i < FORMAT_COUNT; i++)
        if (strncmp(start, formats[i].magic, strlen(formats[i].magic)) == 0)
            return formats[i].kind;
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending != NULL && i < FORMAT_COUNT; i++)
        if (span_is_any((span){ending, strlen(ending)}, (const char *const[]){formats[i].ending, NULL}))
            return formats[i].kind;
    return FORMAT_CSV;
}

/* Cuts FILE:NAME at the last colon before which a file exists, and returns NAME. */
static const char *split_name(char *path)
{
    struct stat status;
    if (stat(path, &status) == 0)
        return "";
    for (size_t at = strlen(path); at-- > 0;) {
        if (path[at] != ':')
            continue;
        path[at] = '\0';
        if (stat(path, &status) == 0)
            return path + at + 1;
        path[at] = ':';
    }
    return "";
}

static dbar_code read_format(FILE *file, const char *path, const char *name, const samples_request *request,
                             samples *out)
{
    format kind = detect_format(file, path);
    if (kind == FORMAT_PACKED)
        return FAIL(
            DBAR_ERROR_INPUT,
            "it is a packed file, such as .npz, .xlsx or .gz; unpack it, or save the samples as .npy or CSV");
    if (name[0] != '\0' && (kind == FORMAT_CSV || kind == FORMAT_NPY))
        return FAIL(DBAR_ERROR_INPUT, "only HDF5 and MATLAB files hold named arrays; leave out ':%s'",
                    quote_name(name).text);
    if (kind == FORMAT_CSV)
        return csv_read(file, request, out);
    labelled_array array = {0};
    dbar_code code = kind == FORMAT_NPY     ? npy_read(file, &array.data)
                     : kind == FORMAT_HDF5  ? hdf5_read(path, name, request, &array)
                     : kind == FORMAT_MAT73 ? mat73_read(path, name, request, &array)
                                            : mat_read(path, name, request, &array);
    if (code == DBAR_OK)
        code = array_arrange(&array, request, out);
    labelled_array_free(&array);
    return code;
}

dbar_code samples_read(const char *path, const samples_request *request, samples *out)
{
    *out = (samples){0};
    char *file_path = strdup(path);
    if (file_path == NULL)
        return FAIL_MEMORY();
    const char *name = split_name(file_path);
    FILE *file = NULL;
    dbar_code code = file_open(file_path, &file);
    if (code == DBAR_OK) {
        code = read_format(file, file_path, name, request, out);
        fclose(file);
    }
    if (code != DBAR_OK)
        samples_free(out);
    file_blame(file_path, code);
    free(file_path);
    return code;
}
