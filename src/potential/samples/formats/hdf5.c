/* HDF5 datasets, through the serial driver, so that MPI need not have been started. */
#include <hdf5.h>
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "text/span.h"

/* Closes a handle of any kind, or does nothing if the call that made it failed. */
static void release(hid_t handle)
{
    if (handle >= 0)
        H5Idec_ref(handle);
}

/* The rank, or -1. Sets the first two sizes if the rank is at most 2. */
static int dataset_shape(hid_t dataset, hsize_t *shape)
{
    hid_t space = H5Dget_space(dataset);
    int rank = H5Sget_simple_extent_ndims(space);
    shape[0] = shape[1] = 1;
    if (rank > 0 && rank <= 2)
        H5Sget_simple_extent_dims(space, shape, NULL);
    release(space);
    return rank;
}

static bool is_scalar_type(hid_t type, double *precision)
{
    H5T_class_t class = H5Tget_class(type);
    scalar_type stored = {class == H5T_FLOAT ? 'f' : 'i', H5Tget_size(type)};
    *precision = fmax(*precision, scalar_precision(stored));
    return class == H5T_FLOAT || class == H5T_INTEGER;
}

/* The type in memory that receives the dataset, or -1 if it holds no numbers. HDF5 matches the members
 * of a compound by name, and does the conversions. */
static hid_t memory_type(hid_t dataset, double *precision)
{
    static const char *const names[2][4] = {{"r", "re", "real", NULL}, {"i", "im", "imag", NULL}};
    hid_t stored = H5Dget_type(dataset), wanted = -1;
    if (is_scalar_type(stored, precision)) {
        wanted = H5Tcopy(H5T_NATIVE_DOUBLE);
    } else if (H5Tget_class(stored) == H5T_COMPOUND && H5Tget_nmembers(stored) == 2) {
        wanted = H5Tcreate(H5T_COMPOUND, sizeof(double complex));
        for (unsigned member = 0; member < 2; member++) {
            char *name = H5Tget_member_name(stored, member);
            hid_t type = H5Tget_member_type(stored, member);
            for (size_t part = 0; part < 2 && name != NULL && is_scalar_type(type, precision); part++)
                if (span_is_any((span){name, strlen(name)}, names[part]))
                    H5Tinsert(wanted, name, part * sizeof(double), H5T_NATIVE_DOUBLE);
            release(type);
            H5free_memory(name);
        }
        if (H5Tget_nmembers(wanted) != 2) {
            release(wanted);
            wanted = -1;
        }
    }
    release(stored);
    return wanted;
}

static dbar_code read_values(hid_t dataset, hid_t type, const char *name, matrix *out)
{
    hsize_t shape[2];
    int rank = dataset_shape(dataset, shape);
    if (rank < 0 || rank > 2)
        return FAIL(DBAR_ERROR_INPUT, "'%s' has %d dimensions; save a 2-D array", quote_name(name).text,
                    rank);
    if (type < 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' holds neither real numbers nor the compound {r, i} or {real, imag}; convert it",
                    quote_name(name).text);
    TRY(matrix_allocate(shape[0], shape[1], out));
    if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out->values) < 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' cannot be read: it is damaged, or compressed by a filter that this HDF5 lacks; "
                    "save it again, uncompressed or with gzip",
                    quote_name(name).text);
    /* Real values were packed at the start; spread them from the end. */
    for (size_t i = H5Tget_class(type) == H5T_COMPOUND ? 0 : out->rows * out->columns; i-- > 0;)
        out->values[i] = ((const double *)out->values)[i];
    return DBAR_OK;
}

static dbar_code load_dataset(void *file, const char *name, matrix *out)
{
    double precision = 0;
    hid_t dataset = H5Dopen2(*(hid_t *)file, name, H5P_DEFAULT), type = memory_type(dataset, &precision);
    dbar_code code = read_values(dataset, type, name, out);
    out->precision = precision;
    release(type);
    release(dataset);
    return code;
}

static dbar_code load_transposed(void *file, const char *name, matrix *out)
{
    TRY(load_dataset(file, name, out));
    return matrix_transpose(out);
}

static herr_t list_link(hid_t root, const char *name, const H5L_info_t *link, void *data)
{
    archive *contents = data;
    bool skipped = link->type == H5L_TYPE_EXTERNAL || name[0] == '#'; /* MATLAB's store for cells */
    hid_t dataset = skipped ? -1 : H5Dopen2(root, name, H5P_DEFAULT);
    if (dataset < 0)
        return 0;
    char path[ARCHIVE_NAME_SIZE + 1];
    snprintf(path, sizeof path, "/%s", name);
    double precision = 0;
    hsize_t shape[2];
    hid_t type = memory_type(dataset, &precision);
    bool is_matrix = dataset_shape(dataset, shape) == 2 && shape[0] > 1 && shape[1] > 1 && type >= 0;
    release(type);
    release(dataset);
    return archive_add(contents, path, is_matrix) != DBAR_OK ? -1 : contents->count == ARCHIVE_MAX_ENTRIES;
}

/* Reads an attribute that has one variable-length item for each of two dimensions. Takes the type. */
static bool read_pair(hid_t dataset, const char *name, hid_t type, void *items)
{
    hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    bool found = H5Sget_simple_extent_npoints(space) == 2 && H5Aread(attribute, type, items) >= 0;
    release(space);
    release(attribute);
    release(type);
    return found;
}

typedef struct dimension {
    char scale[ARCHIVE_NAME_SIZE]; /* the path of its coordinates, or empty */
    char meaning;                  /* 'x', 'y' or 0 */
} dimension;

static void read_scale(hid_t dataset, const hobj_ref_t *reference, dimension *out)
{
    hid_t scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, reference);
    H5Iget_name(scale, out->scale, sizeof out->scale);
    char title[ARCHIVE_NAME_SIZE] = "";
    hid_t attribute = H5Aopen(scale, "NAME", H5P_DEFAULT), type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, sizeof title);
    hid_t space = H5Aget_space(attribute);
    if (H5Sget_simple_extent_npoints(space) == 1)
        H5Aread(attribute, type, title);
    out->meaning = archive_coordinate_name(out->scale);
    if (out->meaning == 0)
        out->meaning = archive_coordinate_name(title);
    /* NetCDF gives a dimension without coordinates a scale full of zeros. */
    if (strstr(title, "not a netCDF variable") != NULL)
        out->scale[0] = '\0';
    release(space);
    release(type);
    release(attribute);
    release(scale);
}

/* The dimension scales and labels, as the high-level library stores them. */
static void read_dimensions(hid_t dataset, dimension *out)
{
    hvl_t scales[2] = {{0}};
    char *labels[2] = {NULL};
    hid_t label_type = H5Tcopy(H5T_C_S1);
    H5Tset_size(label_type, H5T_VARIABLE);
    bool has_labels = read_pair(dataset, "DIMENSION_LABELS", label_type, labels);
    bool has_scales = read_pair(dataset, "DIMENSION_LIST", H5Tvlen_create(H5T_STD_REF_OBJ), scales);
    for (int i = 0; i < 2; i++) {
        if (has_scales && scales[i].len > 0)
            read_scale(dataset, scales[i].p, &out[i]);
        if (has_labels && labels[i] != NULL && out[i].meaning == 0)
            out[i].meaning = archive_coordinate_name(labels[i]);
        H5free_memory(scales[i].p);
        H5free_memory(labels[i]);
    }
}

static dbar_code read_coordinates(const archive *contents, const char *name, const dimension *dimensions,
                                  const samples_request *request, labelled_array *out)
{
    bool as_yx = dimensions[0].meaning == 'y' || dimensions[1].meaning == 'x';
    bool as_xy = dimensions[0].meaning == 'x' || dimensions[1].meaning == 'y';
    if (as_yx != as_xy)
        out->order = as_yx ? DBAR_AXES_YX : DBAR_AXES_XY;
    int scales = (dimensions[0].scale[0] != '\0') + (dimensions[1].scale[0] != '\0');
    if (scales == 0 || request->axes == DBAR_AXES_POLAR)
        return archive_find_coordinates(contents, name, request, out);
    if (scales == 1)
        return FAIL(DBAR_ERROR_INPUT, "only one dimension of '%s' has a scale; attach both x and y",
                    quote_name(name).text);
    out->by_index = true;
    TRY(archive_load_axis(contents, dimensions[0].scale, out->data.rows, &out->y));
    return archive_load_axis(contents, dimensions[1].scale, out->data.columns, &out->x);
}

static dbar_code read_file(archive *contents, const char *name, const samples_request *request,
                           labelled_array *out)
{
    hid_t file = *(hid_t *)contents->file;
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_link, contents) < 0)
        return FAIL(DBAR_ERROR_INPUT, "its list of datasets is damaged; copy or save it again");
    TRY(archive_choose(contents, name, &name));
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    if (dataset < 0)
        return archive_refuse_missing(contents, name);
    dimension dimensions[2] = {0};
    read_dimensions(dataset, dimensions);
    release(dataset);
    char path[ARCHIVE_NAME_SIZE];
    snprintf(path, sizeof path, "%s%s", name[0] == '/' ? "" : "/", name);
    TRY(contents->load(contents->file, name, &out->data));
    return read_coordinates(contents, path, dimensions, request, out);
}

static dbar_code read_quietly(archive contents, const char *path, const char *name,
                              const samples_request *request, labelled_array *out)
{
    H5E_auto2_t printer = NULL;
    void *printer_data = NULL;
    H5Eget_auto2(H5E_DEFAULT, &printer, &printer_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    contents.file = &file;
    dbar_code code = file >= 0 ? read_file(&contents, name, request, out)
                               : FAIL(DBAR_ERROR_INPUT, "it is truncated, not an HDF5 file, or still open "
                                                        "for writing; close it, or copy or save it again");
    free(contents.entries);
    release(file);
    H5Eset_auto2(H5E_DEFAULT, printer, printer_data);
    return code;
}

dbar_code hdf5_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    return read_quietly((archive){.load = load_dataset, .noun = "dataset"}, path, name, request, out);
}

/* MATLAB 7.3 is HDF5 with the indices reversed. matio is not used for it, because it may be built without
 * HDF5, and misses the class of the arrays that Python's writers save. */
dbar_code mat73_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    return read_quietly((archive){.load = load_transposed, .noun = "variable"}, path, name, request, out);
}
