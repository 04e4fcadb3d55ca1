/* NetCDF's classic formats, CDF-1, 2 and 5; netCDF-4 is HDF5. The netCDF library would bring an HDF5 of its
 * own into the process, and PnetCDF needs MPI to be running. All numbers are big-endian, and padded to 4
 * bytes:
 *
 *     file       = "CDF" version records list(name length) attributes list(variable) data
 *     attributes = list(name type count values)
 *     variable   = name rank dimension... attributes type size offset
 *     list(item) = tag count item...
 */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/packing.h"
#include "potential/samples/formats/readers.h"
#include "text/text_file.h"

enum { MAX_DIMENSIONS = 1024, MAX_RANK = 32 };

typedef struct netcdf_file {
    FILE *stream;
    size_t size, count_bytes, offset_bytes;
    bool damaged; /* once set, every count reads as 0 */
    size_t records, record_size, dimension_count;
    struct {
        char name[ARCHIVE_NAME_SIZE];
        size_t length; /* 0 for the one that counts records */
    } dimensions[MAX_DIMENSIONS];
    const archive *contents;
} netcdf_file;

typedef struct variable {
    char name[ARCHIVE_NAME_SIZE];
    size_t dimensions[MAX_RANK];
    array_shape shape;
    packing how;
    bool in_records;
    size_t offset, slice; /* slice counts its values in one record, or all of them */
} variable;

static size_t take_word(netcdf_file *file, size_t bytes)
{
    unsigned char stored[8] = {0};
    file->damaged = file->damaged || fread(stored, 1, bytes, file->stream) != bytes;
    size_t value = 0;
    for (size_t i = 0; i < bytes; i++)
        value = value << 8 | stored[i];
    return value;
}

static size_t take_count(netcdf_file *file, size_t limit)
{
    size_t count = take_word(file, file->count_bytes);
    file->damaged |= count > limit;
    return file->damaged ? 0 : count;
}

static size_t take_list(netcdf_file *file, size_t limit)
{
    take_word(file, 4);
    return take_count(file, limit);
}

/* Keeps as many of the bytes as there is room for, with a NUL after them. */
static void take_bytes(netcdf_file *file, size_t count, void *kept, size_t room)
{
    size_t wanted = MIN(count, room - 1);
    memset(kept, 0, room);
    file->damaged |= fread(kept, 1, wanted, file->stream) != wanted;
    if ((count + 3) / 4 * 4 > wanted)
        file->damaged |= fseeko(file->stream, (off_t)((count + 3) / 4 * 4 - wanted), SEEK_CUR) != 0;
}

static void take_name(netcdf_file *file, char *name)
{
    take_bytes(file, take_count(file, file->size), name, ARCHIVE_NAME_SIZE);
}

/* Text has the kind 0. */
static scalar_type take_type(netcdf_file *file)
{
    static const scalar_type types[] = {{0, 1},   {'i', 1}, {0, 1},   {'i', 2}, {'i', 4}, {'f', 4},
                                        {'f', 8}, {'u', 1}, {'u', 2}, {'u', 4}, {'i', 8}, {'u', 8}};
    size_t code = take_word(file, 4);
    file->damaged |= code == 0 || code >= COUNT_OF(types);
    return types[file->damaged ? 0 : code];
}

static void take_attributes(netcdf_file *file, packing *how)
{
    for (size_t left = take_list(file, file->size); left > 0 && !file->damaged; left--) {
        char name[ARCHIVE_NAME_SIZE];
        unsigned char value[sizeof(double) + 1];
        take_name(file, name);
        scalar_type type = take_type(file);
        size_t count = take_count(file, file->size);
        take_bytes(file, count * type.size, value, sizeof value);
        if (strcmp(name, "_Unsigned") == 0)
            memcpy(how->is_unsigned, value, sizeof how->is_unsigned);
        for (int i = 0; i < PACKING_COUNT; i++) {
            if (strcmp(name, packing_names[i]) == 0) {
                how->given[i] = true;
                how->is_number[i] = type.kind != 0 && count == 1;
                how->values[i] = scalar_read_swapped(type, value, machine_is_little_endian());
            }
        }
    }
}

static void take_variable(netcdf_file *file, variable *out)
{
    *out = (variable){.slice = 1};
    take_name(file, out->name);
    size_t rank = take_count(file, MAX_RANK), sizes[MAX_RANK];
    for (size_t i = 0; i < rank; i++) {
        out->dimensions[i] = take_count(file, MAX_DIMENSIONS - 1);
        size_t length = file->dimensions[out->dimensions[i]].length;
        file->damaged |= out->dimensions[i] >= file->dimension_count || (length == 0 && i > 0);
        out->in_records |= length == 0;
        sizes[i] = length == 0 ? file->records : length;
        file->damaged |= __builtin_mul_overflow(out->slice, MAX(length, 1), &out->slice);
    }
    out->shape = shape_squeeze(rank, sizes);
    take_attributes(file, &out->how);
    out->how.type = take_type(file);
    take_word(file, file->count_bytes);
    out->offset = take_word(file, file->offset_bytes);
}

static void revisit(netcdf_file *file, const archive_entry *entry, variable *out)
{
    file->damaged = fseeko(file->stream, (off_t)entry->place, SEEK_SET) != 0;
    take_variable(file, out);
}

static dbar_code load_variable(void *data, const archive_entry *entry, matrix *out)
{
    netcdf_file *file = data;
    variable found;
    revisit(file, entry, &found);
    scalar_type type = found.how.type;
    if (type.kind == 0)
        return FAIL(DBAR_ERROR_INPUT, "it holds text; name an array of numbers");
    if (file->damaged || found.offset > file->size ||
        (double)found.shape.rows * (double)found.shape.columns > (double)file->size)
        return refuse_truncated();
    TRY(matrix_allocate_shape(found.shape, out));
    out->precision = scalar_precision(type);
    for (size_t i = 0; i < out->rows * out->columns; i++) {
        unsigned char stored[sizeof(double)];
        size_t start = found.offset + i / found.slice * file->record_size;
        if ((i % found.slice == 0 && fseeko(file->stream, (off_t)start, SEEK_SET) != 0) ||
            fread(stored, type.size, 1, file->stream) != 1)
            return refuse_truncated();
        out->values[i] = scalar_read_swapped(type, stored, machine_is_little_endian());
    }
    return packing_undo(&found.how, out);
}

/* The coordinates of a dimension are the vector of the same name. */
static void read_dimensions(void *data, const archive_entry *entry, dimension *out)
{
    netcdf_file *file = data;
    variable found;
    revisit(file, entry, &found);
    for (int i = 0; i < 2 && found.shape.rank == 2; i++) {
        const char *name = file->dimensions[found.dimensions[found.shape.axes[i]]].name;
        out[i].meaning = coordinate_name(name);
        for (size_t at = 0; at < file->contents->count; at++)
            if (strcmp(file->contents->entries[at].name, name) == 0 &&
                file->contents->entries[at].shape.rank == 1)
                memcpy(out[i].scale, name, sizeof out[i].scale);
    }
}

static dbar_code read_header(netcdf_file *file, archive *contents)
{
    struct stat status;
    file->size = fstat(fileno(file->stream), &status) == 0 ? (size_t)status.st_size : 0;
    size_t version = take_word(file, 4) & 0xff, in_records = 0, unpadded = 0;
    file->count_bytes = version == 5 ? 8 : 4;
    file->offset_bytes = version == 1 ? 4 : 8;
    file->records = take_count(file, file->size);
    file->dimension_count = take_list(file, MAX_DIMENSIONS);
    for (size_t i = 0; i < file->dimension_count; i++) {
        take_name(file, file->dimensions[i].name);
        file->dimensions[i].length = take_count(file, UINT32_MAX);
    }
    take_attributes(file, &(packing){0});
    for (size_t left = take_list(file, ARCHIVE_MAX_ENTRIES); left > 0 && !file->damaged; left--) {
        archive_entry entry = {.place = (size_t)ftello(file->stream)};
        variable found;
        take_variable(file, &found);
        if (found.how.type.kind != 0)
            entry.shape = found.shape;
        if (found.in_records) {
            unpadded = found.slice * found.how.type.size;
            file->record_size += (unpadded + 3) / 4 * 4;
            in_records++;
        }
        TRY(archive_add(contents, found.name, entry));
    }
    if (in_records == 1)
        file->record_size = unpadded;
    return file->damaged
               ? FAIL(DBAR_ERROR_INPUT, "its netCDF header is truncated or damaged; copy or save it again")
               : DBAR_OK;
}

dbar_code netcdf_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    netcdf_file *file = calloc(1, sizeof *file);
    if (file == NULL)
        return FAIL_MEMORY();
    archive contents = {
        .file = file, .load = load_variable, .dimensions = read_dimensions, .noun = "variable"};
    file->contents = &contents;
    dbar_code code = file_open(path, &file->stream);
    if (code == DBAR_OK) {
        code = read_header(file, &contents);
        if (code == DBAR_OK)
            code = archive_read(&contents, name, request, out);
        fclose(file->stream);
    }
    free(contents.entries);
    free(file);
    return code;
}
