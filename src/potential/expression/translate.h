/* Moving the origin of an expression. Its parts that are affine in x and y say which points are special to
 * it, and are moved exactly: about 60, abs(z - 60) becomes abs(z), with no digit lost. */
#ifndef DBAR_POTENTIAL_EXPRESSION_TRANSLATE_H
#define DBAR_POTENTIAL_EXPRESSION_TRANSLATE_H

#include "potential/expression/program.h"

/* Both take a program as it was parsed. The first sets out's landmarks. */
dbar_code program_find_landmarks(const program *code, source *out);

/* moved gives at z what code gives at centre + z. On failure too, the caller frees moved->steps. */
dbar_code program_translate(const program *code, double complex centre, program *moved);

#endif
