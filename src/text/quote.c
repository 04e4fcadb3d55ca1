#include "text/quote.h"

#include <string.h>

enum { TEXT_BYTES = 48, NAME_BYTES = 160 };

/* The length of the printable character at text, or 0. Text direction marks count as controls. */
static size_t printable_length(const unsigned char *text, size_t length)
{
    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] != 0x7f;
    size_t size = text[0] < 0xc2 ? 0 : text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : text[0] < 0xf5 ? 4 : 0;
    if (size == 0 || size > length)
        return 0;
    unsigned code = text[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    static const unsigned least[] = {0, 0, 0xa0, 0x800, 0x10000};
    if (code < least[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ||
        (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069))
        return 0;
    return size;
}

/* Copies whole characters until limit bytes are passed, and returns how many bytes that was. */
static size_t copy_printable(char *to, const char *text, size_t length, size_t limit)
{
    size_t at = 0;
    while (at < length && at < limit) {
        size_t size = printable_length((const unsigned char *)text + at, length - at);
        if (size == 0)
            to[at] = text[at] == '\t' ? ' ' : '?';
        else
            memcpy(to + at, text + at, size);
        at += size == 0 ? 1 : size;
    }
    return at;
}

quoted quote_text(const char *text, size_t length)
{
    quoted result = {""};
    size_t used = copy_printable(result.text, text, length, TEXT_BYTES);
    if (used < length)
        memset(result.text + used, '.', 3);
    return result;
}

quoted quote_name(const char *name)
{
    quoted result = {""};
    size_t length = strlen(name);
    size_t skipped = length > NAME_BYTES ? length - NAME_BYTES : 0;
    size_t dots = skipped > 0 ? 3 : 0;
    memset(result.text, '.', dots);
    copy_printable(result.text + dots, name + skipped, length - skipped, NAME_BYTES);
    return result;
}
