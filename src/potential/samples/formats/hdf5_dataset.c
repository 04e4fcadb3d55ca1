#include "potential/samples/formats/hdf5_dataset.h"

#include "base/error.h"
#include "potential/samples/formats/packing.h"
#include "text/span.h"

/* Returns the rank as stored, or -1. */
static int read_shape(hid_t dataset, array_shape *shape)
{
    hid_t space = H5Dget_space(dataset);
    hsize_t stored[H5S_MAX_RANK];
    size_t sizes[H5S_MAX_RANK];
    int rank = H5Sget_simple_extent_dims(space, stored, NULL);
    for (int i = 0; i < rank; i++)
        sizes[i] = stored[i];
    *shape = shape_squeeze(rank < 0 ? 0 : (size_t)rank, sizes);
    hdf5_release(space);
    return rank;
}

static bool is_scalar_type(hid_t type, double *precision)
{
    H5T_class_t class = H5Tget_class(type);
    scalar_type stored = {class == H5T_FLOAT ? 'f' : 'i', H5Tget_size(type)};
    *precision = fmax(*precision, scalar_precision(stored));
    return class == H5T_FLOAT || class == H5T_INTEGER ||
           (class == H5T_ENUM && H5Tget_nmembers(type) == 2); /* bool */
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
            hdf5_release(type);
            H5free_memory(name);
        }
        if (H5Tget_nmembers(wanted) != 2) {
            hdf5_release(wanted);
            wanted = -1;
        }
    }
    hdf5_release(stored);
    return wanted;
}

/* Octave saves a:h:b as three numbers. */
static bool read_range(hid_t dataset, double *range)
{
    static const char *const names[] = {"base", "limit", "increment"};
    hid_t stored = H5Dget_type(dataset), wanted = H5Tcreate(H5T_COMPOUND, 3 * sizeof *range);
    array_shape shape;
    bool found = H5Tget_class(stored) == H5T_COMPOUND && read_shape(dataset, &shape) == 0;
    for (size_t i = 0; found && i < COUNT_OF(names); i++) {
        found = H5Tget_member_index(stored, names[i]) >= 0;
        H5Tinsert(wanted, names[i], i * sizeof *range, H5T_NATIVE_DOUBLE);
    }
    found = found && H5Dread(dataset, wanted, H5S_ALL, H5S_ALL, H5P_DEFAULT, range) >= 0;
    hdf5_release(wanted);
    hdf5_release(stored);
    return found;
}

archive_entry dataset_entry(hid_t dataset)
{
    archive_entry entry = {0};
    double precision = 0, range[3] = {0};
    hid_t type = memory_type(dataset, &precision), stored = H5Dget_type(dataset);
    if (type >= 0)
        entry.is_unusual = read_shape(dataset, &entry.shape) != 2 || H5Tget_class(stored) == H5T_ENUM;
    else if (read_range(dataset, range))
        entry.shape =
            (array_shape){.rank = 1, .rows = range_count(range[0], range[1], range[2]), .columns = 1};
    hdf5_release(stored);
    hdf5_release(type);
    return entry;
}

/* Reads an attribute if it has this many items. */
static bool read_attribute(hid_t object, const char *name, hid_t type, hssize_t count, void *items)
{
    hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    bool found = H5Sget_simple_extent_npoints(space) == count && H5Aread(attribute, type, items) >= 0;
    hdf5_release(space);
    hdf5_release(attribute);
    return found;
}

static hid_t string_type(size_t size)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size);
    return type;
}

static dbar_code unpack(hid_t dataset, matrix *m)
{
    hid_t stored = H5Dget_type(dataset), word = string_type(PACKING_WORD_SIZE);
    packing how = {.type = {H5Tget_class(stored) != H5T_INTEGER   ? 'f'
                            : H5Tget_sign(stored) == H5T_SGN_NONE ? 'u'
                                                                  : 'i',
                            H5Tget_size(stored)}};
    read_attribute(dataset, "_Unsigned", word, 1, how.is_unsigned);
    hdf5_release(word);
    hdf5_release(stored);
    for (int i = 0; i < PACKING_COUNT; i++) {
        how.given[i] = H5Aexists(dataset, packing_names[i]) > 0;
        how.is_number[i] =
            how.given[i] && read_attribute(dataset, packing_names[i], H5T_NATIVE_DOUBLE, 1, &how.values[i]);
    }
    return packing_undo(&how, m);
}

static dbar_code read_values(hid_t dataset, hid_t type, matrix *out)
{
    array_shape shape;
    read_shape(dataset, &shape);
    TRY(matrix_allocate_shape(shape, out));
    if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, out->values) < 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "it is damaged, or compressed by a filter that this HDF5 lacks; save it "
                    "again, uncompressed or with gzip");
    /* Real values were put at the start; spread them from the end. */
    for (size_t i = H5Tget_class(type) == H5T_COMPOUND ? 0 : out->rows * out->columns; i-- > 0;)
        out->values[i] = ((const double *)out->values)[i];
    return DBAR_OK;
}

dbar_code dataset_read(hid_t dataset, matrix *out)
{
    double precision = 0, range[3] = {0};
    hid_t type = memory_type(dataset, &precision);
    if (type < 0 && read_range(dataset, range))
        return matrix_from_range(range[0], range[1], range[2], out);
    if (type < 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "it holds neither real numbers nor the compound {r, i} or {real, imag}; convert it");
    dbar_code code = read_values(dataset, type, out);
    hdf5_release(type);
    out->precision = precision;
    return code == DBAR_OK ? unpack(dataset, out) : code;
}

static void read_scale(hid_t dataset, const hobj_ref_t *reference, dimension *out)
{
    char title[ARCHIVE_NAME_SIZE] = "";
    hid_t scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, reference),
          type = string_type(sizeof title);
    H5Iget_name(scale, out->scale, sizeof out->scale);
    read_attribute(scale, "NAME", type, 1, title);
    out->meaning = coordinate_name(out->scale);
    if (out->meaning == 0)
        out->meaning = coordinate_name(title);
    /* NetCDF gives a dimension without coordinates a scale full of zeros. */
    if (strstr(title, "not a netCDF variable") != NULL)
        out->scale[0] = '\0';
    hdf5_release(type);
    hdf5_release(scale);
}

/* They are stored as the high-level library does it. */
void dataset_dimensions(hid_t dataset, dimension *out)
{
    hvl_t scales[H5S_MAX_RANK] = {{0}};
    char *labels[H5S_MAX_RANK] = {NULL};
    array_shape shape;
    int rank = read_shape(dataset, &shape);
    if (rank < 2)
        return;
    hid_t label_type = string_type(H5T_VARIABLE), scale_type = H5Tvlen_create(H5T_STD_REF_OBJ);
    bool has_labels = read_attribute(dataset, "DIMENSION_LABELS", label_type, rank, labels);
    bool has_scales = read_attribute(dataset, "DIMENSION_LIST", scale_type, rank, scales);
    for (int i = 0; i < 2; i++) {
        size_t at = shape.axes[i];
        if (has_scales && scales[at].len > 0)
            read_scale(dataset, scales[at].p, &out[i]);
        if (has_labels && labels[at] != NULL && out[i].meaning == 0)
            out[i].meaning = coordinate_name(labels[at]);
    }
    for (int i = 0; i < rank; i++) {
        H5free_memory(scales[i].p);
        H5free_memory(labels[i]);
    }
    hdf5_release(label_type);
    hdf5_release(scale_type);
}
