/* HDF5 files, through the serial driver, so that MPI need not have been started. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/error.h"
#include "potential/samples/formats/hdf5_dataset.h"
#include "potential/samples/formats/readers.h"

static herr_t note_version(unsigned depth, const H5E_error2_t *error, void *found)
{
    (void)depth;
    *(bool *)found |= error->min_num == H5E_VERSION ||
                      (error->desc != NULL && strstr(error->desc, "version number") != NULL);
    return 0;
}

/* Whether the last call failed on a structure of a version that this library does not know. */
static bool failed_as_too_new(void)
{
    bool found = false;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_version, &found);
    return found;
}

static dbar_code refuse_too_new(void)
{
    unsigned major = 0, minor = 0, release = 0;
    H5get_libversion(&major, &minor, &release);
    return FAIL(
        DBAR_ERROR_INPUT,
        "unless damaged, it is in the format of a newer HDF5 library than the version %u.%u.%u in use here; "
        "save it again "
        "without libver='latest' and with complex numbers as the compound {r, i}, or build with a newer HDF5",
        major, minor, release);
}

static dbar_code load_dataset(void *file, const archive_entry *entry, matrix *out)
{
    hid_t dataset = H5Dopen2(*(hid_t *)file, entry->name, H5P_DEFAULT);
    if (dataset < 0)
        return failed_as_too_new() ? refuse_too_new()
                                   : FAIL(DBAR_ERROR_INPUT, "it is damaged; save it again");
    dbar_code code = dataset_read(dataset, out);
    hdf5_release(dataset);
    return code;
}

static dbar_code load_transposed(void *file, const archive_entry *entry, matrix *out)
{
    TRY(load_dataset(file, entry, out));
    return matrix_transpose(out);
}

static void read_dimensions(void *file, const archive_entry *entry, dimension *out)
{
    hid_t dataset = H5Dopen2(*(hid_t *)file, entry->name, H5P_DEFAULT);
    dataset_dimensions(dataset, out);
    hdf5_release(dataset);
}

static dbar_code list_dataset(archive *contents, const char *name)
{
    hid_t dataset = H5Dopen2(*(hid_t *)contents->file, name, H5P_DEFAULT);
    if (dataset < 0 && !failed_as_too_new())
        return DBAR_OK;
    archive_entry entry =
        dataset < 0 ? (archive_entry){.is_unusual = true, .is_unreadable = true} : dataset_entry(dataset);
    hdf5_release(dataset);
    char path[ARCHIVE_NAME_SIZE + 1];
    snprintf(path, sizeof path, "%s%s", name[0] == '/' ? "" : "/", name);
    return archive_add(contents, path, entry);
}

static herr_t list_link(hid_t root, const char *name, const H5L_info_t *link, void *data)
{
    (void)root;
    archive *contents = data;
    if (link->type == H5L_TYPE_EXTERNAL || name[0] == '#') /* MATLAB's store for cells */
        return 0;
    return list_dataset(contents, name) != DBAR_OK ? -1 : contents->count == ARCHIVE_MAX_ENTRIES;
}

static dbar_code read_file(archive *contents, const char *name, const samples_request *request,
                           labelled_array *out)
{
    hid_t file = *(hid_t *)contents->file;
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_link, contents) < 0)
        return failed_as_too_new()
                   ? refuse_too_new()
                   : FAIL(DBAR_ERROR_INPUT, "its list of datasets is damaged; copy or save it again");
    char first[ARCHIVE_NAME_SIZE] = "";
    H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, 0, first, sizeof first, H5P_DEFAULT);
    out->reversed = H5Aexists_by_name(file, first, "OCTAVE_NEW_FORMAT", H5P_DEFAULT) > 0;
    contents->list = list_dataset;
    return archive_read(contents, name, request, out);
}

static bool is_locked_by_writer(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool locked = flock(file, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(file);
    return locked;
}

/* The lock keeps out a file that is half written, but many file systems of clusters refuse all locks. */
static dbar_code open_file(const char *path, hid_t *file)
{
    *file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (*file >= 0)
        return DBAR_OK;
    if (is_locked_by_writer(path))
        return FAIL(DBAR_ERROR_INPUT,
                    "it is locked, as by a program that has it open for writing; close it there, or "
                    "if there is none set HDF5_USE_FILE_LOCKING=FALSE");
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    *file = H5Fopen(path, H5F_ACC_RDONLY, access);
    bool too_new = *file < 0 && failed_as_too_new();
    hdf5_release(access);
    if (*file >= 0)
        return DBAR_OK;
    return too_new ? refuse_too_new()
                   : FAIL(DBAR_ERROR_INPUT, "it is truncated, not an HDF5 file, or still open "
                                            "for writing; close it, or copy or save it again");
}

static dbar_code read_quietly(archive contents, const char *path, const char *name,
                              const samples_request *request, labelled_array *out)
{
    H5E_auto2_t printer = NULL;
    void *printer_data = NULL;
    H5Eget_auto2(H5E_DEFAULT, &printer, &printer_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = -1;
    contents.file = &file;
    dbar_code code = open_file(path, &file);
    if (code == DBAR_OK)
        code = read_file(&contents, name, request, out);
    free(contents.entries);
    hdf5_release(file);
    H5Eset_auto2(H5E_DEFAULT, printer, printer_data);
    return code;
}

dbar_code hdf5_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    return read_quietly((archive){.load = load_dataset, .dimensions = read_dimensions, .noun = "dataset"},
                        path, name, request, out);
}

/* MATLAB 7.3 is HDF5 with the indices reversed. matio is not used for it, because it may be built without
 * HDF5, and misses the class of the arrays that Python's writers save. */
dbar_code mat73_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    return read_quietly((archive){.load = load_transposed, .dimensions = read_dimensions, .noun = "variable"},
                        path, name, request, out);
}
