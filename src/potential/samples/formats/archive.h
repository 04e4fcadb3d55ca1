/* Files of named arrays, HDF5 and MATLAB: which array holds the samples, and which their coordinates. */
#ifndef DBAR_POTENTIAL_SAMPLES_ARCHIVE_H
#define DBAR_POTENTIAL_SAMPLES_ARCHIVE_H

#include "potential/samples/formats/array.h"

enum { ARCHIVE_NAME_SIZE = 256, ARCHIVE_MAX_ENTRIES = 4096 };

typedef struct archive_entry {
    char name[ARCHIVE_NAME_SIZE];
    bool is_matrix; /* of numbers, with more than one row and column */
} archive_entry;

typedef struct archive {
    void *file;
    /* Reads an array of one or two dimensions; a vector becomes one column. */
    dbar_code (*load)(void *file, const char *name, matrix *out);
    const char *noun;       /* what the format calls an array */
    archive_entry *entries; /* from malloc */
    size_t count;
} archive;

/* Entries past the limits on count and name are not listed. */
dbar_code archive_add(archive *contents, const char *name, bool is_matrix);

/* Sets *chosen to the name, or if that is empty to the only matrix that is no coordinate. */
dbar_code archive_choose(const archive *contents, const char *name, const char **chosen);

/* Fails with a list of the arrays that are there. */
dbar_code archive_refuse_missing(const archive *contents, const char *name);

/* 'x' or 'y' if the last part of the name says so, or else 0. */
char archive_coordinate_name(const char *name);

/* Loads a vector that must have count entries. */
dbar_code archive_load_axis(const archive *contents, const char *name, size_t count, axis *out);

/* Takes the coordinates of out->data from vectors or meshgrid matrices named x and y beside it, if any. */
dbar_code archive_find_coordinates(const archive *contents, const char *name, const samples_request *request,
                                   labelled_array *out);

#endif
