/* Text files in any of the usual encodings, brought to one form. */
#ifndef DBAR_TEXT_TEXT_FILE_H
#define DBAR_TEXT_TEXT_FILE_H

#include <stdio.h>

#include "dbar.h"

enum { TEXT_FILE_MAX_BYTES = 1 << 30 };

/* Opens any file for reading; the message says why it could not. */
dbar_code file_open(const char *path, FILE **file);

/* Reads a stream to its end. *text comes from malloc. Its lines end in '\n', it has no byte-order mark,
 * and typographic minus signs, blanks and quotes are ASCII. Other characters are UTF-8, or stay in their
 * legacy code page. */
dbar_code text_file_read(FILE *file, char **text, size_t *length);

/* Puts the file's name before this thread's error message if code is a failure. Returns code. */
dbar_code file_blame(const char *path, dbar_code code);

#endif
