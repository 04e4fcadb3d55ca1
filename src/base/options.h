/* Option structures that begin with their own size, and so may come from any release. */
#ifndef DBAR_BASE_OPTIONS_H
#define DBAR_BASE_OPTIONS_H

#include <string.h>

#include "base/error.h"

/* given may be NULL, or shorter than this release's size. */
static inline dbar_code options_check_size(const void *given, size_t size)
{
    size_t stated = given ? *(const size_t *)given : sizeof(size_t);
    if (stated < sizeof(size_t) || stated > size || stated % sizeof(size_t) != 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "an option structure gives its size as %zu; start from its _INIT macro, "
                    "and run with a libdbar no older than the header",
                    stated);
    return DBAR_OK;
}

/* Copies all but the size itself, as far as a structure of that size goes. */
static inline void options_copy(void *to, const void *from, size_t size)
{
    memcpy((char *)to + sizeof(size_t), (const char *)from + sizeof(size_t), size - sizeof(size_t));
}

/* Overlays given on the defaults that options holds. */
static inline dbar_code options_overlay(const void *given, void *options, size_t size)
{
    TRY(options_check_size(given, size));
    if (given)
        options_copy(options, given, *(const size_t *)given);
    return DBAR_OK;
}

/* Refuses a NULL argument of a public function. */
#define REQUIRE(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return FAIL(DBAR_ERROR_INPUT, "%s needs %s", __func__, #condition);                              \
    } while (0)

#endif
