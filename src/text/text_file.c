#include "text/text_file.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/error.h"
#include "text/span.h"

enum { FIRST_READ = 1 << 16 };

typedef struct buffer {
    unsigned char *bytes;
    size_t length;
} buffer;

dbar_code file_open(const char *path, FILE **file)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return FAIL(DBAR_ERROR_INPUT, "it is a folder; name a file in it");
    *file = fopen(path, "rb");
    if (*file == NULL)
        return FAIL(DBAR_ERROR_INPUT, "cannot open it (%s); check the path", strerror(errno));
    return DBAR_OK;
}

dbar_code file_blame(const char *path, dbar_code code)
{
    if (code != DBAR_OK)
        error_set("%s: %s", quote_name(path).text, dbar_last_error());
    return code;
}

static dbar_code refuse_binary(void)
{
    return FAIL(DBAR_ERROR_INPUT, "it holds binary data, not text; save it as CSV");
}

static dbar_code refuse_size(void)
{
    return FAIL(
        DBAR_ERROR_INPUT,
        "it is larger than the limit of 1 GiB for text; use fewer rows, or a binary format for samples");
}

static dbar_code read_all(FILE *file, buffer *all)
{
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > TEXT_FILE_MAX_BYTES)
        return refuse_size();
    for (size_t room = FIRST_READ;; room = 2 * room < TEXT_FILE_MAX_BYTES ? 2 * room : 2 * room + 1) {
        unsigned char *larger = realloc(all->bytes, room);
        if (larger == NULL)
            return FAIL_MEMORY();
        all->bytes = larger;
        all->length += fread(larger + all->length, 1, room - all->length, file);
        if (ferror(file))
            return FAIL(DBAR_ERROR_IO, "reading failed (%s); check the file and its disk", strerror(errno));
        /* No encoding of text has such a run, so an endless device is refused at once. */
        if (room == FIRST_READ && memmem(larger, all->length, "\0\0\0\0\0\0\0", 8) != NULL)
            return refuse_binary();
        if (all->length > TEXT_FILE_MAX_BYTES)
            return refuse_size();
        if (all->length < room)
            return DBAR_OK;
    }
}

static unsigned code_unit(const unsigned char *bytes, size_t width, bool big_endian)
{
    unsigned code = 0;
    for (size_t i = 0; i < width; i++)
        code = code << 8 | bytes[big_endian ? i : width - 1 - i];
    return code;
}

/* UTF-16 and UTF-32 show themselves by a byte-order mark, or by being mostly ASCII when read so. */
static bool is_wide(const buffer *all, size_t width, bool big_endian)
{
    size_t units = (all->length < FIRST_READ ? all->length : FIRST_READ) / width, ascii = 0;
    for (size_t i = 0; i < units; i++) {
        unsigned code = code_unit(all->bytes + i * width, width, big_endian);
        if (i == 0 && code == 0xfeff)
            return true;
        ascii += code > 0 && code < 0x80;
    }
    return 2 * ascii > units;
}

static dbar_code wide_to_utf8(buffer *all, size_t width, bool big_endian)
{
    if (all->length % width != 0)
        return FAIL(DBAR_ERROR_INPUT, "it ends in the middle of a character; copy or save it again");
    unsigned char *narrow = malloc(all->length / width * 3 + 1);
    if (narrow == NULL)
        return FAIL_MEMORY();
    size_t length = 0;
    for (size_t at = 0; at < all->length; at += width) {
        unsigned code = code_unit(all->bytes + at, width, big_endian);
        if (code > 0xffff || (code >= 0xd800 && code < 0xe000))
            code = '?'; /* such characters can only be in titles */
        int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
        static const unsigned lead[] = {0, 0xc0, 0xe0};
        narrow[length++] = lead[tail] | code >> 6 * tail;
        while (tail-- > 0)
            narrow[length++] = 0x80 | (code >> 6 * tail & 0x3f);
    }
    free(all->bytes);
    *all = (buffer){narrow, length};
    return DBAR_OK;
}

/* What word processors, spreadsheets and other systems write for plain ASCII; 0 drops it. */
static const struct {
    const char *written;
    char meant;
} plain_forms[] = {
    {"\r\r\n", '\n'}, {"\r\n", '\n'},  {"\r", '\n'},    {"\u2028", '\n'}, {"\f", '\n'},    {"\x1a", 0},
    {"\ufeff", 0},    {"\u200b", 0},   {"\u200e", 0},   {"\u2212", '-'},  {"\u2013", '-'}, {"\u2010", '-'},
    {"\u2011", '-'},  {"\u00a0", ' '}, {"\u202f", ' '}, {"\u2009", ' '},  {"\u3000", ' '}, {"\xa0", ' '},
    {"\u201c", '"'},  {"\u201d", '"'}, {"\uff0c", ','},
};

static dbar_code make_plain(buffer *all)
{
    size_t length = 0;
    for (size_t at = 0; at < all->length;) {
        unsigned char c = all->bytes[at];
        if (c == 0)
            return refuse_binary();
        size_t used = 1;
        bool unusual = c >= 0x80 || (c < ' ' && c != '\n' && c != '\t');
        for (size_t i = 0; unusual && i < COUNT_OF(plain_forms); i++) {
            size_t size = strlen(plain_forms[i].written);
            if (size <= all->length - at && memcmp(all->bytes + at, plain_forms[i].written, size) == 0) {
                c = plain_forms[i].meant;
                used = size;
                break;
            }
        }
        if (c != 0)
            all->bytes[length++] = c;
        at += used;
    }
    all->length = length;
    return DBAR_OK;
}

static dbar_code decode(buffer *all)
{
    for (int form = 0; form < 4; form++) {
        size_t width = form < 2 ? 4 : 2;
        if (is_wide(all, width, form % 2)) {
            TRY(wide_to_utf8(all, width, form % 2));
            break;
        }
    }
    return make_plain(all);
}

dbar_code text_file_read(FILE *file, char **text, size_t *length)
{
    buffer all = {0};
    dbar_code code = read_all(file, &all);
    if (code == DBAR_OK)
        code = decode(&all);
    if (code != DBAR_OK) {
        free(all.bytes);
        return code;
    }
    *text = (char *)all.bytes;
    *length = all.length;
    return DBAR_OK;
}
