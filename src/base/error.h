/* Failures: a code that is returned, and a message that waits in dbar_last_error(). */
#ifndef DBAR_BASE_ERROR_H
#define DBAR_BASE_ERROR_H

#include "dbar.h"

enum { ERROR_MESSAGE_SIZE = 1024 };

/* Sets this thread's message. The arguments may include dbar_last_error(), to add context to it. */
void error_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* return FAIL(DBAR_ERROR_INPUT, "cause; remedy"). A macro, so that analysers see the code. */
#define FAIL(code, ...) (error_set(__VA_ARGS__), (dbar_code)(code))
#define FAIL_MEMORY() FAIL(DBAR_ERROR_MEMORY, "out of memory; ask for more memory a rank, or a smaller job")

/* Returns from a function that has nothing to clean up if the call fails. */
#define TRY(call)                                                                                            \
    do {                                                                                                     \
        dbar_code try_code = (call);                                                                         \
        if (try_code != DBAR_OK)                                                                             \
            return try_code;                                                                                 \
    } while (0)

#endif
