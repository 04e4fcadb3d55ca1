/* The reader of each format. Each leaves what it has allocated in *out for the caller to free, on failure
 * too. A name is as for archive_read. */
#ifndef DBAR_POTENTIAL_SAMPLES_READERS_H
#define DBAR_POTENTIAL_SAMPLES_READERS_H

#include <stdio.h>

#include "potential/samples/formats/array.h"
#include "text/span.h"

dbar_code npy_read(FILE *file, size_t least_rank, matrix *out);
dbar_code npy_read_shape(FILE *file, array_shape *shape);

dbar_code hdf5_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code mat73_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code mat_read(const char *path, const char *name, const samples_request *request, labelled_array *out);
dbar_code netcdf_read(const char *path, const char *name, const samples_request *request,
                      labelled_array *out);
dbar_code npz_read(const char *path, const char *name, const samples_request *request, labelled_array *out);

/* Any text from text_file_read: rows of points, a matrix, or Octave's variables. */
dbar_code text_read(span text, const char *name, const samples_request *request, samples *out);
dbar_code csv_read(span text, const samples_request *request, samples *out);
bool is_octave_text(span text);
dbar_code octave_read(span text, const char *name, const samples_request *request, labelled_array *out);

#endif
