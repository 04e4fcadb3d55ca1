/* MATLAB files up to version 7, through matio. */
#include <matio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "text/quote.h"

/* For some damage matio only logs a complaint, and still returns an array. */
static _Thread_local bool complained;

static void note_complaint(int level, char *message)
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
    return class < COUNT_OF(types) && variable->rank == 2 ? types[class] : (scalar_type)
    {
        0
    };
}

static dbar_code read_values(mat_t *file, matvar_t *variable, const char *name, matrix *out)
{
    scalar_type type = class_type(variable);
    if (type.size == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "'%s' is not a full 2-D array of numbers; save full(q) as a variable of its own",
                    quote_name(name).text);
    size_t rows = variable->dims[0], columns = variable->dims[1];
    TRY(matrix_allocate(rows, columns, out));
    out->precision = scalar_precision(type);
    if (Mat_VarReadDataAll(file, variable) != 0 || complained || variable->data == NULL ||
        variable->nbytes != rows * columns * type.size)
        return refuse_damaged();
    const mat_complex_split_t *split = variable->data;
    const char *re = variable->isComplex ? split->Re : variable->data;
    const char *im = variable->isComplex ? split->Im : NULL;
    for (size_t i = 0; i < rows * columns; i++)
        out->values[i % rows * columns + i / rows] = CMPLX(
            scalar_read(type, re + i * type.size), im == NULL ? 0 : scalar_read(type, im + i * type.size));
    return DBAR_OK;
}

static dbar_code load_variable(void *file, const char *name, matrix *out)
{
    matvar_t *variable = Mat_VarReadInfo(file, name);
    dbar_code code = variable == NULL ? refuse_damaged() : read_values(file, variable, name, out);
    Mat_VarFree(variable);
    return code;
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
    bool present = name[0] == '\0';
    for (matvar_t *variable; (variable = Mat_VarReadNextInfo(contents->file)) != NULL;) {
        bool is_matrix = class_type(variable).size > 0 && variable->dims[0] > 1 && variable->dims[1] > 1;
        dbar_code code = variable->name == NULL ? DBAR_OK : archive_add(contents, variable->name, is_matrix);
        present |= variable->name != NULL && strcmp(variable->name, name) == 0;
        Mat_VarFree(variable);
        TRY(code);
    }
    if (contents->count == 0)
        return refuse_damaged();
    if (!present)
        return archive_refuse_missing(contents, name);
    TRY(archive_choose(contents, name, &name));
    complained = false; /* other variables may be of kinds that matio does not know */
    TRY(load_variable(contents->file, name, &out->data));
    return archive_find_coordinates(contents, name, request, out);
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
