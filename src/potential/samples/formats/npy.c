/* NumPy's .npy, versions 1 to 3: a magic string, a Python dictionary, and the raw array. */
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/readers.h"
#include "text/span.h"

enum { MAX_HEADER_BYTES = 10000, MAX_RANK = 64, CHUNK_ITEMS = 512 };

typedef struct npy_header {
    scalar_type type;
    size_t parts; /* 2 if complex */
    bool swapped, by_columns;
    array_shape shape;
} npy_header;

static dbar_code refuse_header(void)
{
    return FAIL(DBAR_ERROR_INPUT, "it does not begin with a valid .npy header; save it with numpy.save");
}

static bool take_quote(span *rest)
{
    return span_take(rest, "'") || span_take(rest, "\"");
}

/* Sets *value to the rest of the dictionary from the key's value on. */
static bool find_key(span dictionary, const char *key, span *value)
{
    for (size_t at = 0; at < dictionary.length; at++) {
        *value = span_after(dictionary, at);
        if (take_quote(value) && span_take(value, key) && take_quote(value) && span_take(value, ":"))
            return true;
    }
    return false;
}

/* A size stops growing once it is past the limit on samples. */
static bool take_size(span *rest, size_t *size)
{
    size_t at = 0;
    for (*size = 0; at < rest->length && ascii_is_digit(rest->text[at]); at++)
        *size = *size > SAMPLES_MAX_COUNT ? *size : 10 * *size + (size_t)(rest->text[at] - '0');
    *rest = span_trim(span_after(*rest, at));
    span_take(rest, "l"); /* Python 2 */
    return at > 0;
}

static dbar_code parse_type(span description, npy_header *out)
{
    span rest = description;
    char kind = 0;
    size_t size = 0;
    if (take_quote(&rest) && rest.length > 2 && span_has((span){"<>|=", 4}, rest.text[0])) {
        out->swapped = rest.text[0] == (machine_is_little_endian() ? '>' : '<');
        kind = rest.text[1];
        rest = span_after(rest, 2);
    }
    bool complete = take_size(&rest, &size) && take_quote(&rest);
    out->parts = kind == 'c' ? 2 : 1;
    out->type = (scalar_type){(char)(kind == 'c' ? 'f' : kind == 'b' ? 'u' : kind), size / out->parts};
    bool is_whole = (out->type.kind == 'i' || out->type.kind == 'u') && (size & (size - 1)) == 0;
    bool is_float = out->type.kind == 'f' && (size == 4 * out->parts || size == 8 * out->parts);
    if (complete && (is_float || (is_whole && size >= 1 && size <= 8)))
        return DBAR_OK;
    const char *comma = memchr(description.text, ',', description.length);
    return FAIL(DBAR_ERROR_INPUT, "the element type %s is not supported; save q.astype(complex)",
                quote_text(description.text, comma ? (size_t)(comma - description.text) : 0).text);
}

static dbar_code parse_header(span dictionary, npy_header *out)
{
    span type, order, shape;
    if (!find_key(dictionary, "descr", &type) || !find_key(dictionary, "fortran_order", &order) ||
        !find_key(dictionary, "shape", &shape) || !span_take(&shape, "("))
        return refuse_header();
    out->by_columns = span_take(&order, "true");
    if (!out->by_columns && !span_take(&order, "false"))
        return refuse_header();
    size_t rank = 0, sizes[MAX_RANK];
    for (; !span_take(&shape, ")"); rank++) {
        if (rank == MAX_RANK || !take_size(&shape, &sizes[rank]))
            return refuse_header();
        span_take(&shape, ",");
    }
    out->shape = shape_squeeze(rank, sizes);
    return parse_type(type, out);
}

static dbar_code read_header(FILE *file, npy_header *out)
{
    unsigned char start[12] = {0};
    if (fread(start, 1, 8, file) != 8 || memcmp(start, "\x93NUMPY", 6) != 0 || start[6] < 1 || start[6] > 3)
        return refuse_header();
    size_t length_bytes = start[6] == 1 ? 2 : 4, length = 0;
    if (fread(start + 8, 1, length_bytes, file) != length_bytes)
        return refuse_truncated();
    for (int i = 11; i >= 8; i--)
        length = length << 8 | start[i];
    char dictionary[MAX_HEADER_BYTES];
    if (length > sizeof dictionary)
        return refuse_header();
    if (fread(dictionary, 1, length, file) != length)
        return refuse_truncated();
    return parse_header((span){dictionary, length}, out);
}

/* Where a file can be measured, a false shape is refused before memory is set aside for it. */
static bool is_known_shorter(FILE *file, double bytes)
{
    off_t here = ftello(file);
    if (here < 0 || fseeko(file, 0, SEEK_END) != 0)
        return false;
    off_t end = ftello(file);
    return fseeko(file, here, SEEK_SET) != 0 || (double)(end - here) < bytes;
}

dbar_code npy_read_shape(FILE *file, array_shape *shape)
{
    npy_header header = {0};
    TRY(read_header(file, &header));
    *shape = header.shape;
    return DBAR_OK;
}

static double read_part(const npy_header *header, const unsigned char *bytes)
{
    return scalar_read_swapped(header->type, bytes, header->swapped);
}

dbar_code npy_read(FILE *file, size_t least_rank, matrix *out)
{
    npy_header header = {0};
    TRY(read_header(file, &header));
    if (header.shape.rank < least_rank)
        return FAIL(DBAR_ERROR_INPUT, "the array has %zu dimension%s; reshape it to two", header.shape.rank,
                    header.shape.rank == 1 ? "" : "s");
    size_t item_size = header.parts * header.type.size, rows = header.shape.rows,
           columns = header.shape.columns;
    if (is_known_shorter(file, (double)rows * (double)columns * (double)item_size))
        return refuse_truncated();
    TRY(matrix_allocate_shape(header.shape, out));
    out->precision = scalar_precision(header.type);
    for (size_t done = 0; done < rows * columns;) {
        unsigned char chunk[CHUNK_ITEMS * sizeof(double complex)];
        size_t count = rows * columns - done < CHUNK_ITEMS ? rows * columns - done : CHUNK_ITEMS;
        if (fread(chunk, item_size, count, file) != count)
            return refuse_truncated();
        for (const unsigned char *item = chunk; count-- > 0; item += item_size, done++)
            out->values[header.by_columns ? done % rows * columns + done / rows : done] =
                CMPLX(read_part(&header, item),
                      header.parts == 2 ? read_part(&header, item + header.type.size) : 0);
    }
    return DBAR_OK;
}
