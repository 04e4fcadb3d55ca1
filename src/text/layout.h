/* How a table is set out: where its rows begin, what separates its columns, and what they mean. */
#ifndef DBAR_TEXT_LAYOUT_H
#define DBAR_TEXT_LAYOUT_H

#include "dbar.h"
#include "text/header.h"

typedef struct layout {
    span whole;
    const char *first_row; /* where its line begins */
    span header;           /* the line before it, which may be a comment */
    char delimiter;
    size_t margin;  /* empty columns on the left */
    size_t columns; /* with the margin; it may exceed FIELDS_MAX */
    column_role roles[FIELDS_MAX];
    bool has_remarks; /* the header names re and im, so columns of other names may hold text */
} layout;

/* Fails if there is no row of numbers, or if a line above the first looks like a mistyped one. */
dbar_code layout_find(span whole, layout *out);

/* The delimiter that makes a row of numbers of this line, or 0. One that is absent is not tried, so
 * "1,2" is two numbers. */
char layout_delimiter(span content, char declared);

void layout_split(span content, char delimiter, fields *cells);

/* Whether a line has nothing but delimiters, as an empty row of a spreadsheet has. */
bool line_is_spacer(span content);

/* line_take, with the limit on length. */
dbar_code layout_take_line(const layout *table, span *rest, span *line);

/* Puts the number of the line that holds this text, and the text, before this thread's error message. */
dbar_code layout_blame(const layout *table, span line, dbar_code code);

#endif
