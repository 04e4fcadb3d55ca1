/* Octave's text format, which its save writes by default. Each variable has lines such as "# name: q",
 * "# type: matrix", "# rows: 2" and "# columns: 3", and then its rows; or "# ndims: 3", a line of sizes, and
 * then its values with the first index fastest. A structure or a cell is followed by its members. */
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/archive.h"
#include "potential/samples/formats/digits.h"
#include "potential/samples/formats/readers.h"
#include "text/cells.h"

enum { MAX_RANK = 32 };

typedef struct octave_file {
    span text;
    size_t break_count;
} octave_file;

typedef struct variable {
    span name, type, values;
    array_shape shape;
    bool by_columns;
    size_t members;
} variable;

static bool mentions(span text, const char *word)
{
    return memmem(text.text, text.length, word, strlen(word)) != NULL;
}

/* Moves *rest to the next line that begins a variable, or to the end. */
static bool seek_variable(span *rest)
{
    for (span after = *rest; rest->length > 0; *rest = after) {
        span line = line_take(&after);
        if (span_take(&line, "# name:"))
            return true;
    }
    return false;
}

bool is_octave_text(span text)
{
    span start = {text.text, MIN(text.length, 4096)};
    if (!seek_variable(&start))
        return false;
    line_take(&start);
    return span_take(&start, "# type:");
}

/* Removes the next word, on any line, and reads it. */
static bool take_number(span *rest, number *out)
{
    span_take(rest, "");
    span word = {rest->text, 0};
    while (word.length < rest->length && !ascii_is_blank(word.text[word.length]))
        word.length++;
    *rest = span_after(*rest, word.length);
    char mark;
    return word.length > 0 && cell_number(word, out, &mark);
}

static size_t take_size(span *rest)
{
    number size;
    bool is_size = take_number(rest, &size) && size.part[0] >= 0 && size.part[0] <= UINT32_MAX;
    return is_size ? (size_t)size.part[0] : 0;
}

static bool take_range(span values, double *range)
{
    number value;
    for (int i = 0; i < 3; i++) {
        if (!take_number(&values, &value))
            return false;
        range[i] = value.part[0];
    }
    return true;
}

/* Reads the lines that describe the variable at *rest. */
static variable take_header(span *rest)
{
    variable found = {.name = line_take(rest), .type = {rest->text, 0}};
    span_take(&found.name, "# name:");
    found.name = span_trim(found.name);
    size_t rank = 2, sizes[MAX_RANK] = {1, 1};
    for (span after = *rest; after.length > 0; *rest = after) {
        span line = line_take(&after);
        if (!span_take(&line, "#") || span_take(&line, "name:"))
            break;
        if (span_take(&line, "type:")) {
            found.type = line;
        } else if (span_take(&line, "rows:")) {
            sizes[0] = take_size(&line);
        } else if (span_take(&line, "columns:")) {
            sizes[1] = take_size(&line);
        } else if (span_take(&line, "length:") && !mentions(found.type, "string")) {
            found.members = take_size(&line);
        } else if (span_take(&line, "ndims:")) {
            found.by_columns = true;
            rank = take_size(&line);
            rank = MIN(rank, MAX_RANK);
            line = line_take(&after);
            for (size_t i = 0; i < rank; i++)
                sizes[i] = take_size(&line);
        }
    }
    found.values = *rest;
    double range[3];
    array_shape shape = shape_squeeze(rank, sizes);
    if (mentions(found.type, "cell"))
        found.members = shape.rows * shape.columns;
    else if (mentions(found.type, "range") && take_range(found.values, range))
        found.shape =
            (array_shape){.rank = 2, .rows = 1, .columns = range_count(range[0], range[1], range[2])};
    else if ((mentions(found.type, "matrix") || mentions(found.type, "scalar")) &&
             !mentions(found.type, "struct") && !mentions(found.type, "sparse") &&
             !mentions(found.type, "diagonal") && !mentions(found.type, "permutation"))
        found.shape = shape;
    return found;
}

static dbar_code load_variable(void *data, const archive_entry *entry, matrix *out)
{
    const octave_file *file = data;
    span rest = span_after(file->text, entry->place);
    variable found = take_header(&rest);
    double range[3];
    if (mentions(found.type, "range") && take_range(found.values, range))
        return matrix_from_range(range[0], range[1], range[2], out);
    if (found.shape.rank == 0)
        return FAIL(DBAR_ERROR_INPUT, "its type is '%s'; save full(q) as a variable of its own",
                    span_quote(found.type).text);
    if (entry_size(entry) > rest.length)
        return refuse_truncated();
    TRY(matrix_allocate_shape(found.shape, out));
    column_digits digits[2] = {0};
    for (size_t i = 0; i < out->rows * out->columns; i++) {
        number value;
        span_take(&rest, "");
        span place = rest;
        if (!take_number(&rest, &value))
            return place.length == 0
                       ? refuse_truncated()
                       : line_blame(file->text, line_take(&place),
                                    FAIL(DBAR_ERROR_INPUT, "a number should come here; save the file again"));
        digits_note_parts(digits, &value);
        out->values[found.by_columns ? i % out->rows * out->columns + i / out->rows : i] =
            CMPLX(value.part[0], value.part[1]);
    }
    /* The last number may have been cut short, and values may have been added by hand. */
    if (rest.length == 0)
        return refuse_truncated();
    if (span_take(&rest, "") && rest.length > 0 && rest.text[0] != '#')
        return line_blame(file->text, line_take(&rest),
                          FAIL(DBAR_ERROR_INPUT,
                               "the %zu x %zu values should end before this; save the file again", out->rows,
                               out->columns));
    out->precision = mentions(found.type, "float") ? scalar_precision((scalar_type){'f', sizeof(float)}) : 0;
    digits_set_precision(digits, file->break_count, out);
    return DBAR_OK;
}

/* Members are listed as grid/x. The limit on names limits the depth. */
static dbar_code list_variables(archive *contents, span *rest, const char *folder, size_t count)
{
    const octave_file *file = contents->file;
    for (; count > 0 && contents->count < ARCHIVE_MAX_ENTRIES && seek_variable(rest); count--) {
        size_t place = (size_t)(rest->text - file->text.text);
        variable found = take_header(rest);
        char name[ARCHIVE_NAME_SIZE];
        if (found.name.length == 0 || found.name.length >= sizeof name ||
            (size_t)snprintf(name, sizeof name, "%s%s%.*s", folder, folder[0] == '\0' ? "" : "/",
                             (int)found.name.length, found.name.text) >= sizeof name)
            continue;
        bool is_unusual = folder[0] != '\0' || mentions(found.type, "bool");
        TRY(archive_add(contents, name,
                        (archive_entry){.shape = found.shape, .is_unusual = is_unusual, .place = place}));
        TRY(list_variables(contents, rest, name, found.members));
    }
    return DBAR_OK;
}

dbar_code octave_read(span text, const char *name, const samples_request *request, labelled_array *out)
{
    archive contents = {
        .file = &(octave_file){text, request->break_count}, .load = load_variable, .noun = "variable"};
    dbar_code code = list_variables(&contents, &text, "", SIZE_MAX);
    if (code == DBAR_OK)
        code = archive_read(&contents, name, request, out);
    free(contents.entries);
    return code;
}
