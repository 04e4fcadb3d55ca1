/* Saved work on disk: append-only files of fixed-size entries, one file for each rank and attempt.
 *
 * Every entry carries a checksum that is seeded with the run's identity. So an entry is valid by itself: a
 * torn write or a flipped byte costs that entry alone, and another run's entry can never pass. The header
 * repeats the identity only so that a refusal can say what differs. */
#ifndef DBAR_SWEEP_JOURNAL_H
#define DBAR_SWEEP_JOURNAL_H

#include "result/outcome.h"

enum { JOURNAL_VERSION = 1, IDENTITY_SIZE = 2384 };

#define JOURNAL_PREFIX "solves-"

/* The node file has the form of a journal, and this in place of a rank. It holds only copies. */
#define NODE_FILE_PREFIX "nodes-"
#define NODE_FILE_RANK UINT32_MAX

typedef struct journal_entry {
    uint64_t key;
    double re, im, error;
    float sensitivity, condition;
    uint64_t seal; /* from the low byte up: the cause, the method, and 48 bits of checksum */
} journal_entry;

/* Lines of the form "name: value". */
typedef struct identity {
    char text[IDENTITY_SIZE];
} identity;

typedef struct journal_header {
    char magic[8];
    identity run;
    uint64_t checksum;
} journal_header;

/* Which file: the attempt's number and the rank that wrote it. */
typedef struct journal_name {
    uint32_t attempt, rank;
} journal_name;

void identity_add(identity *run, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fails, saying what differs between `what` and this run, and the remedy. Lines named ignore do not count. */
dbar_code identity_compare(const char *found, const char *wanted, const char *ignore, const char *what,
                           const char *remedy);

uint64_t journal_seed(const identity *run);
journal_entry journal_seal(uint64_t seed, uint64_t key, const outcome *result);
bool journal_is_intact(uint64_t seed, const journal_entry *entry);
outcome journal_unseal(const journal_entry *entry);

/* The files in a folder, sorted; *names comes from malloc. */
dbar_code journal_list(const char *folder, journal_name **names, size_t *count);

/* Creates a file with its header, or opens one only to read. Returns a descriptor, or -1 with errno set. */
int journal_create(const char *folder, journal_name name, const identity *run);
int journal_open(const char *folder, journal_name name);

/* Returns false with errno set if it could not write everything. */
bool journal_append(int file, const void *data, size_t bytes);

/* Reads up to count entries from a position on; returns how many, or -1 with errno set. */
int64_t journal_read(int file, uint64_t position, journal_entry *entries, size_t count);

/* Refuses a file whose header is intact and tells of another run. */
dbar_code journal_check_header(int file, const char *folder, const identity *run);

#endif
