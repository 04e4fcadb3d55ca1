/* A GIF is a header, perhaps a global table of colours, extensions and images, and a trailer. An image may
 * have a local table. An extension and an image end in chunks, each led by its length, up to an empty one. */
#include "cli/plot/gif.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"

enum { EXTENSION = 0x21, IMAGE = 0x2c, TRAILER = 0x3b, APPLICATION_LABEL = 0xff };
enum { HEADER_BYTES = 13, HEADER_FLAGS = 10, DESCRIPTOR_BYTES = 9, DESCRIPTOR_FLAGS = 8 };
enum { HAS_TABLE = 0x80, TABLE_SIZE = 0x07, MOST_TABLE_BYTES = 3 * 256 };

typedef struct colour_table {
    uint8_t flags, colours[MOST_TABLE_BYTES];
    size_t bytes;
} colour_table;

static bool read_table(FILE *part, uint8_t flags, colour_table *table)
{
    table->flags = flags & (HAS_TABLE | TABLE_SIZE);
    table->bytes = flags & HAS_TABLE ? (size_t)6 << (flags & TABLE_SIZE) : 0;
    return fread(table->colours, 1, table->bytes, part) == table->bytes;
}

/* Passes over them if whole is NULL. */
static bool copy_chunks(FILE *whole, FILE *part)
{
    uint8_t chunk[256];
    do {
        if (fread(chunk, 1, 1, part) != 1 || fread(chunk + 1, 1, chunk[0], part) != chunk[0])
            return false;
        if (whole)
            fwrite(chunk, 1, chunk[0] + 1, whole);
    } while (chunk[0] > 0);
    return true;
}

/* The application extension says how to loop, and only the first part's is kept. */
static bool copy_extension(FILE *whole, FILE *part, bool first)
{
    int label = getc(part);
    if (label == APPLICATION_LABEL && !first)
        return copy_chunks(NULL, part);
    putc(EXTENSION, whole);
    putc(label, whole);
    return copy_chunks(whole, part);
}

/* The parts' global tables may differ, so an image that relies on one takes it along as its own. */
static bool copy_image(FILE *whole, FILE *part, const colour_table *global)
{
    uint8_t descriptor[DESCRIPTOR_BYTES];
    colour_table local;
    if (fread(descriptor, sizeof descriptor, 1, part) != 1 ||
        !read_table(part, descriptor[DESCRIPTOR_FLAGS], &local))
        return false;
    const colour_table *table = local.bytes > 0 ? &local : global;
    descriptor[DESCRIPTOR_FLAGS] = (descriptor[DESCRIPTOR_FLAGS] & ~TABLE_SIZE) | table->flags;
    putc(IMAGE, whole);
    fwrite(descriptor, sizeof descriptor, 1, whole);
    fwrite(table->colours, 1, table->bytes, whole);
    putc(getc(part), whole); /* the size of its codes */
    return copy_chunks(whole, part);
}

static bool copy_part(FILE *whole, FILE *part, size_t pictures)
{
    uint8_t header[HEADER_BYTES];
    colour_table global;
    bool first = ftell(whole) == 0;
    if (fseek(part, 0, SEEK_SET) != 0 || fread(header, sizeof header, 1, part) != 1 ||
        memcmp(header, "GIF", 3) != 0 || !read_table(part, header[HEADER_FLAGS], &global))
        return false;
    if (first) {
        fwrite(header, sizeof header, 1, whole);
        fwrite(global.colours, 1, global.bytes, whole);
    }
    size_t found = 0;
    for (int kind; (kind = getc(part)) != TRAILER; found += kind == IMAGE)
        if (!(kind == IMAGE ? copy_image(whole, part, &global)
                            : kind == EXTENSION && copy_extension(whole, part, first)))
            return false;
    return found == pictures;
}

static dbar_code flush(FILE *whole)
{
    if (fflush(whole) != 0 || ferror(whole))
        return FAIL(DBAR_ERROR_IO, "cannot write the picture: %s; choose another place with -o",
                    strerror(errno));
    return DBAR_OK;
}

dbar_code gif_append(FILE *whole, FILE *part, size_t pictures)
{
    if (!copy_part(whole, part, pictures))
        return FAIL(DBAR_ERROR_IO, "gnuplot drew an incomplete animation; try another version of it, or draw "
                                   "the frames with -o OUT.png");
    return flush(whole);
}

dbar_code gif_finish(FILE *whole)
{
    putc(TRAILER, whole);
    return flush(whole);
}
