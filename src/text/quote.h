/* Users' text, made fit for a message. */
#ifndef DBAR_TEXT_QUOTE_H
#define DBAR_TEXT_QUOTE_H

#include <stddef.h>

typedef struct quoted {
    char text[168];
} quoted;

/* The start of some text, with '?' for control characters and for bytes that are not UTF-8. */
quoted quote_text(const char *text, size_t length);

/* Likewise for a file's or an array's name, of which more is kept, and the end rather than the start. */
quoted quote_name(const char *name);

#endif
