/* Complex-valued expressions in x, y, z, r and phi. docs/potentials.md has the grammar and the limits. */
#ifndef DBAR_POTENTIAL_EXPRESSION_H
#define DBAR_POTENTIAL_EXPRESSION_H

#include "potential/source.h"

/* Compiles text. Errors name the cause and its position. The caller calls source_release. */
dbar_code expression_source(const char *text, source *out);

#endif
