/* Lines, and the fields in a line. */
#ifndef DBAR_TEXT_FIELDS_H
#define DBAR_TEXT_FIELDS_H

#include "text/span.h"

enum { FIELDS_MAX = 32 };

typedef struct fields {
    span at[FIELDS_MAX]; /* without their blanks and quotes */
    size_t count;        /* up to the last that is not empty; it may exceed FIELDS_MAX */
    size_t padded_count; /* with the empty ones after it */
} fields;

/* Removes the first line from *rest and returns it. */
span line_take(span *rest);

/* A line without its comment and outer blanks. */
span line_content(span line);

/* The text of a line that is all comment, or else the line itself. */
span line_uncommented(span line);

/* Splits at the delimiter, outside quotes and brackets. ' ' means any run of blanks, except those
 * within a complex number such as 1 + 2i. */
void fields_split(span line, char delimiter, fields *out);

/* Reads a field with either decimal mark. Empty fields and the usual words for "missing" give NaN. */
bool field_number(span field, number *out, char *mark);

#endif
