/* How a long computation lets its caller attend to other duties, and stop it. */
#ifndef DBAR_BASE_POLL_H
#define DBAR_BASE_POLL_H

#include <stdbool.h>

/* All zero does nothing. */
typedef struct poll_callback {
    void (*call)(void *data);
    void *data;
    const bool *stop; /* once it is true, the computation ends with DBAR_STOPPED */
} poll_callback;

/* callback may be NULL. */
static inline void poll_caller(const poll_callback *callback)
{
    if (callback && callback->call)
        callback->call(callback->data);
}

static inline bool poll_says_stop(const poll_callback *callback)
{
    return callback && callback->stop && *callback->stop;
}

#endif
