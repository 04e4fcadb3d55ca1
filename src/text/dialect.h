/* How a table is set out: where its rows begin, what separates its columns, and what they mean. */
#ifndef DBAR_TEXT_DIALECT_H
#define DBAR_TEXT_DIALECT_H

#include "dbar.h"
#include "text/header.h"

typedef struct dialect {
    span whole;
    const char *first_row; /* where its line begins */
    span header;           /* the line before it, which may be a comment */
    char delimiter;
    size_t margin;  /* empty columns on the left */
    size_t columns; /* with the margin; it may exceed CELLS_MAX */
    column_role roles[CELLS_MAX];
    bool has_remarks; /* the header names re and im, so columns of other names may hold text */
} dialect;

/* Fails if there is no row of numbers, or if a line above the first looks like a mistyped one. */
dbar_code dialect_find(span whole, dialect *out);

/* The delimiter that makes a row of numbers of this line, or 0. One that is absent is not tried, so
 * "1,2" is two numbers. */
char dialect_delimiter(span content, char declared);

void dialect_split(span content, char delimiter, row_cells *cells);

/* Whether a line has nothing but delimiters, as an empty row of a spreadsheet has. */
bool line_is_spacer(span content);

/* line_take, with the limit on length. */
dbar_code dialect_take_line(const dialect *table, span *rest, span *line);

#endif
