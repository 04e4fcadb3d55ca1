/* Arrays that may or may not be coordinates. Ignoring them could squeeze the samples onto the wrong square.
 */
#ifndef DBAR_POTENTIAL_SAMPLES_SUSPECTS_H
#define DBAR_POTENTIAL_SAMPLES_SUSPECTS_H

#include "potential/samples/formats/archive.h"

/* Fails, with a question for the user, if the file casts doubt on where the request puts a bare array.
 * named is an x or y beside the array that made no grid, or NULL. */
dbar_code suspects_check(const archive *contents, const archive_entry *array, const archive_entry *named,
                         const samples_request *request, const labelled_array *bare);

#endif
