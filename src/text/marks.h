/* The numbers of one table, which must agree on their decimal mark. */
#ifndef DBAR_TEXT_MARKS_H
#define DBAR_TEXT_MARKS_H

#include "text/cells.h"

typedef struct decimal_marks {
    char mark;
    bool comma_is_decimal;
    span doubtful; /* the first number whose comma may group thousands */
} decimal_marks;

/* cell_number, with a message for what is no number or could be read in two ways. */
dbar_code marks_read_cell(decimal_marks *seen, span cell, char delimiter, number *value);

/* After the last cell of the text: fails if every comma may have grouped thousands. */
dbar_code marks_check(const decimal_marks *seen, span whole);

#endif
