/* Objects as plain bytes, to be sent between ranks. Both functions return the position after the data. */
#ifndef DBAR_BASE_PACK_H
#define DBAR_BASE_PACK_H

#include <string.h>

/* With bytes NULL it only counts. */
static inline size_t pack_bytes(void *bytes, size_t at, const void *data, size_t size)
{
    if (bytes)
        memcpy((char *)bytes + at, data, size);
    return at + size;
}

static inline size_t unpack_bytes(const void *bytes, size_t at, void *data, size_t size)
{
    memcpy(data, (const char *)bytes + at, size);
    return at + size;
}

#endif
