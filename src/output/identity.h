/* What an output says about where it came from: its attributes, and the identity that resuming and merging
 * compare. The identity's text is part of the journal's format. */
#ifndef DBAR_OUTPUT_IDENTITY_H
#define DBAR_OUTPUT_IDENTITY_H

#include "output/file.h"

/* The first word of an identity, and the rest of what is particular to one kind of output, or NULL. */
typedef struct output_purpose {
    table_kind kind;
    const char *command, *particulars;
} output_purpose;

/* Fills the file's layout, identity and attributes. */
dbar_code output_describe(output_file *self, const output_purpose *purpose, const dbar_potential *potential,
                          const dbar_points *given);

/* Adds what an inverse knows of its cut and its table. */
void output_describe_cut(output_file *self, const potential_facts *facts);

#endif
