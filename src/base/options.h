/* Option structures that begin with their own size, and so may come from any release. */
#ifndef DBAR_BASE_OPTIONS_H
#define DBAR_BASE_OPTIONS_H

#include <string.h>

#include "base/error.h"

/* Overlays given, which may be NULL or shorter, on the defaults that options holds. */
static inline dbar_code options_overlay(const void *given, void *options, size_t size)
{
    size_t stated = given ? *(const size_t *)given : sizeof(size_t);
    if (stated < sizeof(size_t) || stated > size || stated % sizeof(size_t) != 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "an option structure gives its size as %zu; start from its _INIT macro, "
                    "and run with a libdbar no older than the header",
                    stated);
    if (given)
        memcpy((char *)options + sizeof(size_t), (const char *)given + sizeof(size_t),
               stated - sizeof(size_t));
    return DBAR_OK;
}

/* Refuses a NULL argument of a public function. */
#define REQUIRE(condition)                                                                                   \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return FAIL(DBAR_ERROR_INPUT, "%s needs %s", __func__, #condition);                              \
    } while (0)

#endif
