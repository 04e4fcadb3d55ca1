/* Tells the formats apart, by their first bytes or else by the file's name. */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/readers.h"
#include "text/text_file.h"

typedef dbar_code (*archive_reader)(const char *path, const char *name, const samples_request *request,
                                    labelled_array *out);

typedef struct format {
    const char *magic, *ending;
    archive_reader read; /* NULL for the formats that can come through a pipe, and for those refused */
    const char *refusal;
} format;

static const format formats[] = {
    {"\x93NUMPY", ".npy", NULL, NULL},
    {"\x89HDF", ".h5", hdf5_read, NULL},
    {"\x89HDF", ".hdf5", hdf5_read, NULL},
    {"\x89HDF", ".nc", hdf5_read, NULL},
    {"MATLAB 5.0 MAT", ".mat", mat_read, NULL},
    {"MATLAB 7.3 MAT", NULL, mat73_read, NULL},
    {"PK\x03\x04", ".npz", npz_read, NULL},
    {"CDF\x01", NULL, netcdf_read, NULL},
    {"CDF\x02", NULL, netcdf_read, NULL},
    {"CDF\x05", NULL, netcdf_read, NULL},
    {"Octave-1-", NULL, NULL, "it is in Octave's own binary format; save it with -v7, -hdf5 or -text"},
    {"\x0e\x03\x13\x01", NULL, NULL, "it is an HDF4 file; convert it with h4toh5"},
    {"\x1f\x8b", ".gz", NULL,
     "it is packed with gzip, as by Octave's save -zip or R's save; unpack it, or save the samples as .npy, "
     "HDF5 or CSV"},
};

static const format *const npy_format = &formats[0], text_format = {0};

static const format *detect_format(FILE *file, const char *path)
{
    char start[129] = "";
    struct stat status;
    if (fstat(fileno(file), &status) != 0 || !S_ISREG(status.st_mode)) {
        /* A pipe can take back one byte, and only text and .npy can be read from it. */
        return ungetc(fgetc(file), file) == 0x93 ? npy_format : &text_format;
    }
    size_t length = fread(start, 1, sizeof start - 1, file);
    rewind(file);
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strncmp(start, formats[i].magic, strlen(formats[i].magic)) == 0)
            return &formats[i];
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending != NULL && i < COUNT_OF(formats); i++) {
        /* Octave, and MATLAB with -ascii, write text under the name of a MATLAB file. */
        bool is_text = formats[i].read == mat_read && length > 0 && strlen(start) == length;
        if (!is_text &&
            span_is_any((span){ending, strlen(ending)}, (const char *const[]){formats[i].ending, NULL}))
            return &formats[i];
    }
    return &text_format;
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

static dbar_code read_text(FILE *file, const char *name, const samples_request *request, samples *out)
{
    char *text = NULL;
    size_t length = 0;
    TRY(text_file_read(file, &text, &length));
    dbar_code code = text_read((span){text, length}, name, request, out);
    free(text);
    return code;
}

static dbar_code read_format(FILE *file, const char *path, const char *name, const samples_request *request,
                             samples *out)
{
    const format *kind = detect_format(file, path);
    if (kind->refusal != NULL)
        return FAIL(DBAR_ERROR_INPUT, "%s", kind->refusal);
    if (kind == &text_format)
        return read_text(file, name, request, out);
    if (kind == npy_format && name[0] != '\0')
        return archive_refuse_name(name);
    labelled_array array = {0};
    dbar_code code =
        kind == npy_format ? npy_read(file, 2, &array.data) : kind->read(path, name, request, &array);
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
