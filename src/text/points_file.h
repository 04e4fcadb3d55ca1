/* Lists of complex numbers, as people type and save them. */
#ifndef DBAR_TEXT_POINTS_FILE_H
#define DBAR_TEXT_POINTS_FILE_H

#include <complex.h>
#include <stdio.h>

#include "dbar.h"

/* Reads rows "re,im", or one complex number a row. *points comes from malloc, and *count is positive. */
dbar_code points_file_read(const char *path, double complex **points, size_t *count);

/* The same from an open stream. */
dbar_code points_stream_read(FILE *file, double complex **points, size_t *count);

#endif
