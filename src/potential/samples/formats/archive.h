/* Files of named arrays: which array holds the samples, and which their coordinates. */
#ifndef DBAR_POTENTIAL_SAMPLES_ARCHIVE_H
#define DBAR_POTENTIAL_SAMPLES_ARCHIVE_H

#include "potential/samples/formats/array.h"
#include "text/span.h"

enum { ARCHIVE_NAME_SIZE = 256, ARCHIVE_MAX_ENTRIES = 4096 };

typedef struct archive_entry {
    char name[ARCHIVE_NAME_SIZE];
    array_shape shape; /* all zero unless it holds numbers */
    bool is_unusual;   /* it has extra axes, is a mask or the like, and so yields to a plain matrix */
    bool is_unreadable;
    size_t place; /* for the reader to find it by */
} archive_entry;

/* What a file says about one axis of an array. */
typedef struct dimension {
    char scale[ARCHIVE_NAME_SIZE]; /* the name of its coordinates, or empty */
    char meaning;                  /* 'x', 'y' or 0 */
} dimension;

typedef struct archive {
    void *file;
    dbar_code (*load)(void *file, const archive_entry *entry, matrix *out);
    /* These two may be NULL. The first fills two dimensions; the second adds an entry that was not listed. */
    void (*dimensions)(void *file, const archive_entry *entry, dimension *out);
    dbar_code (*list)(struct archive *contents, const char *name);
    const char *noun;       /* what the format calls an array */
    archive_entry *entries; /* from malloc */
    size_t count;
} archive;

/* 'x' or 'y' if the last part of the name is one of the usual few, or else 0. */
char coordinate_name(const char *name);

/* An entry whose name is too long is not listed. */
dbar_code archive_add(archive *contents, const char *name, archive_entry entry);

/* name is ARRAY, or ARRAY,X,Y with its coordinates, or empty for the only matrix that is no coordinate. */
dbar_code archive_read(archive *contents, const char *name, const samples_request *request,
                       labelled_array *out);

/* contents->load, with the entry's name before the message. The caller frees out->values in any case. */
dbar_code archive_load(const archive *contents, const archive_entry *entry, matrix *out);

/* For a format that has no names. */
dbar_code archive_refuse_name(const char *name);

static inline bool entry_is_matrix(const archive_entry *entry)
{
    return entry->shape.rank == 2 && entry->shape.rows > 1 && entry->shape.columns > 1;
}

static inline size_t entry_size(const archive_entry *entry)
{
    return entry->shape.rank > 2 ? 0 : entry->shape.rows * entry->shape.columns;
}

#endif
