/* The numbers that pandas and R give to the rows and columns of a table, which are not its data. */
#ifndef DBAR_TEXT_LABELS_H
#define DBAR_TEXT_LABELS_H

#include "text/dialect.h"

/* Moves the first row past a header 0,1,2, and marks a column of row names. Fails where they could as
 * well be points. */
dbar_code labels_find(dialect *table);

#endif
