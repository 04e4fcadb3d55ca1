/* The datasets and groups of a table, as one process makes them in an open file. */
#ifndef DBAR_TABLE_CONTENTS_H
#define DBAR_TABLE_CONTENTS_H

#include "table/format.h"

/* Writes the axes and the description, and sets aside the space of the columns. */
bool contents_lay_out(hid_t file, const table_layout *layout);

bool contents_add_coefficients(hid_t file, const dbar_solution *solution);

#endif
