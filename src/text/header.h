/* What the lines above a table say about its columns. */
#ifndef DBAR_TEXT_HEADER_H
#define DBAR_TEXT_HEADER_H

#include "text/cells.h"

typedef enum column_role {
    COLUMN_OTHER, /* no name, or one that says nothing */
    COLUMN_X,
    COLUMN_Y,
    COLUMN_RE,
    COLUMN_IM,
    COLUMN_INDEX, /* row numbers, as pandas and R write them */
    COLUMN_EXTRA, /* an error, a modulus or the like, which is not half of a complex number */
    COLUMN_ANGLE  /* a sign of polar form, which must not be read as Cartesian */
} column_role;

/* If the line names these many columns in known words, sets their roles and returns true. */
bool header_roles(span line, size_t columns, column_role *roles);

/* Whether a line that is no row of numbers may be a mistyped one, in a table of these many columns. */
bool header_resembles_data(span line, char delimiter, size_t columns);

#endif
