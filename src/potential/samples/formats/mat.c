/* MATLAB files up to version 7, through matio. */
#include <matio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/readers.h"

/* For some damage matio only logs a complaint, and still returns an array. */
static _Thread_local bool complained;

#ifdef MATIO_CONST_MESSAGE
typedef const char *log_message;
#else
typedef char *log_message;
#endif

static void note_complaint(int level, log_message message)
{
    (void)message;
    complained |= level <= MATIO_LOG_LEVEL_CRITICAL;
}

static dbar_code refuse_damaged(void)
{
    return FAIL(DBAR_ERROR_INPUT,
                "it is truncated, damaged or not a MATLAB file; save it again, in Octave with save -v7");
}

static scalar_type class_type(const matvar_t *variable)
{
    static const scalar_type types[] = {
        [MAT_C_DOUBLE] = {'f', 8}, [MAT_C_SINGLE] = {'f', 4}, [MAT_C_INT8] = {'i', 1},
        [MAT_C_UINT8] = {'u', 1},  [MAT_C_INT16] = {'i', 2},  [MAT_C_UINT16] = {'u', 2},
        [MAT_C_INT32] = {'i', 4},  [MAT_C_UINT32] = {'u', 4}, [MAT_C_INT64] = {'i', 8},
        [MAT_C_UINT64] = {'u', 8}};
    size_t class = variable->class_type;
    return types[class < COUNT_OF(types) ? class : MAT_C_EMPTY];
}

static array_shape shape_of(const matvar_t *variable)
{
    return shape_squeeze(variable->dims == NULL ? 0 : (size_t)variable->rank, variable->dims);
}

static bool is_structure(const matvar_t *variable)
{
    array_shape shape = shape_of(variable);
    return variable->class_type == MAT_C_STRUCT && variable->data != NULL && shape.rank == 2 &&
           shape.rows == 1 && shape.columns == 1;
}

/* A field of a structure has been read with it. */
static dbar_code read_values(mat_t *file, matvar_t *variable, matrix *out)
{
    scalar_type type = class_type(variable);
    if (type.size == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "it is not a full array of numbers; save full(q) as a variable of its own");
    TRY(matrix_allocate_shape(shape_of(variable), out));
    size_t rows = out->rows, columns = out->columns;
    out->precision = scalar_precision(type);
    if ((variable->data == NULL && Mat_VarReadDataAll(file, variable) != 0) || complained ||
        variable->data == NULL || variable->nbytes != rows * columns * type.size)
        return refuse_damaged();
    const mat_complex_split_t *split = variable->data;
    const char *re = variable->isComplex ? split->Re : variable->data;
    const char *im = variable->isComplex ? split->Im : NULL;
    for (size_t i = 0; i < rows * columns; i++)
        out->values[i % rows * columns + i / rows] = CMPLX(
            scalar_read(type, re + i * type.size), im == NULL ? 0 : scalar_read(type, im + i * type.size));
    return DBAR_OK;
}

static dbar_code load_variable(void *file, const archive_entry *entry, matrix *out)
{
    complained = false; /* other variables may be of kinds that matio does not know */
    char name[ARCHIVE_NAME_SIZE], *rest = name;
    memcpy(name, entry->name, sizeof name);
    strsep(&rest, "/");
    matvar_t *variable = rest == NULL ? Mat_VarReadInfo(file, name) : Mat_VarRead(file, name),
             *part = variable;
    while (part != NULL && rest != NULL)
        part = is_structure(part) ? Mat_VarGetStructFieldByName(part, strsep(&rest, "/"), 0) : NULL;
    dbar_code code = part == NULL ? refuse_damaged() : read_values(file, part, out);
    Mat_VarFree(variable);
    return code;
}

/* The fields of a structure are listed as grid/x, which is how version 7.3 stores them. */
static dbar_code list_variable(archive *contents, const char *folder, matvar_t *variable)
{
    char name[ARCHIVE_NAME_SIZE];
    if (variable == NULL || variable->name == NULL ||
        (size_t)snprintf(name, sizeof name, "%s%s%s", folder, folder[0] == '\0' ? "" : "/", variable->name) >=
            sizeof name)
        return DBAR_OK;
    for (unsigned i = 0; is_structure(variable) && i < Mat_VarGetNumberOfFields(variable); i++)
        TRY(list_variable(contents, name, Mat_VarGetStructFieldByIndex(variable, i, 0)));
    archive_entry entry = {.is_unusual = variable->rank != 2 || folder[0] != '\0'};
    if (class_type(variable).size > 0)
        entry.shape = shape_of(variable);
    return archive_add(contents, name, entry);
}

/* matio fills a variable that is cut short with whatever memory held, so the lengths that a version 5 or 7
 * file declares are checked against its size first. */
static bool is_truncated(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        return true;
    unsigned char header[128] = {0}, tag[8];
    bool whole = fread(header, 1, sizeof header, file) == sizeof header, big_endian = header[126] == 'M';
    for (size_t got; whole && (got = fread(tag, 1, sizeof tag, file)) > 0;) {
        off_t length = 0;
        for (size_t i = 0; got == sizeof tag && i < 4; i++)
            length = length << 8 | tag[big_endian ? 4 + i : 7 - i];
        whole = got == sizeof tag && fseeko(file, length - 1, SEEK_CUR) == 0 && fgetc(file) != EOF;
    }
    fclose(file);
    return !whole;
}

static dbar_code read_file(archive *contents, const char *name, const samples_request *request,
                           labelled_array *out)
{
    for (matvar_t *variable; (variable = Mat_VarReadNextInfo(contents->file)) != NULL;) {
        dbar_code code = list_variable(contents, "", variable);
        Mat_VarFree(variable);
        TRY(code);
    }
    return contents->count == 0 ? refuse_damaged() : archive_read(contents, name, request, out);
}

dbar_code mat_read(const char *path, const char *name, const samples_request *request, labelled_array *out)
{
    Mat_LogInitFunc("dbar", note_complaint);
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (file == NULL)
        return refuse_damaged();
    archive contents = {.file = file, .load = load_variable, .noun = "variable"};
    dbar_code code = Mat_GetVersion(file) == MAT_FT_MAT5 && is_truncated(path)
                         ? refuse_damaged()
                         : read_file(&contents, name, request, out);
    free(contents.entries);
    Mat_Close(file);
    return code;
}
