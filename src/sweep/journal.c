#include "sweep/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/hash.h"
#include "text/quote.h"

_Static_assert(sizeof(journal_entry) == 48 && sizeof(journal_header) == 2400, "the format is fixed");

static const char magic[8] = {'d', 'b', 'a', 'r', 'j', 'n', 'l', JOURNAL_VERSION};

void identity_add(identity *run, const char *name, const char *format, ...)
{
    char value[400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    size_t used = strlen(run->text);
    snprintf(run->text + used, sizeof run->text - used, "%s: %s\n", name, value);
}

static quoted quote_value(const char *text, size_t length)
{
    char value[400];
    snprintf(value, sizeof value, "%.*s", (int)length, text);
    return quote_name(value);
}

dbar_code identity_compare(const char *found, const char *wanted, const char *ignore, const char *what,
                           const char *remedy)
{
    while (*found || *wanted) {
        size_t there = strcspn(found, "\n"), here = strcspn(wanted, "\n"), name = strcspn(wanted, ":\n");
        bool ignored = ignore && strncmp(wanted, ignore, name) == 0 && strncmp(found, ignore, name) == 0;
        if (!ignored && (there != here || memcmp(found, wanted, here) != 0)) {
            size_t skip = there > name + 2 && memcmp(found, wanted, name) == 0 ? MIN(here, name + 2) : 0;
            return FAIL(DBAR_ERROR_INPUT, "%s differs in its %s: it has %s, not %s; %s", what,
                        quote_text(wanted, name).text, quote_value(found + skip, there - skip).text,
                        quote_value(wanted + skip, here - skip).text, remedy);
        }
        found += there + (found[there] != 0);
        wanted += here + (wanted[here] != 0);
    }
    return DBAR_OK;
}

uint64_t journal_seed(const identity *run)
{
    return hash_bytes(JOURNAL_VERSION, run->text, strlen(run->text));
}

static uint64_t seal_of(uint64_t seed, const journal_entry *entry)
{
    uint64_t codes = entry->seal & 0xffff;
    return (hash_bytes(seed ^ codes, entry, offsetof(journal_entry, seal)) & ~(uint64_t)0xffff) | codes;
}

journal_entry journal_seal(uint64_t seed, uint64_t key, const outcome *result)
{
    journal_entry entry = {key,
                           creal(result->value),
                           cimag(result->value),
                           result->error,
                           result->sensitivity,
                           result->condition,
                           result->cause | (uint64_t)result->method << 8};
    entry.seal = seal_of(seed, &entry);
    return entry;
}

bool journal_is_intact(uint64_t seed, const journal_entry *entry)
{
    return entry->seal == seal_of(seed, entry);
}

outcome journal_unseal(const journal_entry *entry)
{
    return (outcome){CMPLX(entry->re, entry->im), entry->error,
                     entry->sensitivity,          entry->condition,
                     (uint8_t)entry->seal,        (uint8_t)(entry->seal >> 8)};
}

static bool parse_name(const char *text, journal_name *name)
{
    char *end;
    if (strncmp(text, JOURNAL_PREFIX, strlen(JOURNAL_PREFIX)) != 0)
        return false;
    name->attempt = (uint32_t)strtoul(text + strlen(JOURNAL_PREFIX), &end, 10);
    name->rank = *end == '-' ? (uint32_t)strtoul(end + 1, &end, 10) : UINT32_MAX;
    return *end == '\0' && name->rank != UINT32_MAX;
}

static int is_journal(const struct dirent *entry)
{
    return parse_name(entry->d_name, &(journal_name){0});
}

dbar_code journal_list(const char *folder, journal_name **names, size_t *count)
{
    struct dirent **entries;
    int found = scandir(folder, &entries, is_journal, versionsort);
    if (found < 0)
        return FAIL(DBAR_ERROR_IO, "cannot list the saved work in %s: %s", quote_name(folder).text,
                    strerror(errno));
    *count = found;
    *names = calloc(found + 1, sizeof **names);
    for (int i = 0; i < found; i++) {
        if (*names)
            parse_name(entries[i]->d_name, &(*names)[i]);
        free(entries[i]);
    }
    free(entries);
    return *names ? DBAR_OK : FAIL_MEMORY();
}

static int open_named(const char *folder, journal_name name, int flags)
{
    char path[PATH_MAX + 64];
    if (name.rank == NODE_FILE_RANK)
        snprintf(path, sizeof path, "%s/" NODE_FILE_PREFIX "%u", folder, name.attempt);
    else
        snprintf(path, sizeof path, "%s/" JOURNAL_PREFIX "%u-%u", folder, name.attempt, name.rank);
    return open(path, flags | O_CLOEXEC, 0666);
}

int journal_open(const char *folder, journal_name name)
{
    return open_named(folder, name, O_RDONLY);
}

static uint64_t checksum_of(const journal_header *header)
{
    return hash_bytes(0, header, offsetof(journal_header, checksum));
}

int journal_create(const char *folder, journal_name name, const identity *run)
{
    journal_header header = {.run = *run};
    memcpy(header.magic, magic, sizeof magic);
    header.checksum = checksum_of(&header);
    int file = open_named(folder, name, O_RDWR | O_CREAT | O_EXCL | O_APPEND);
    if (file < 0 || journal_append(file, &header, sizeof header))
        return file;
    int cause = errno;
    close(file);
    errno = cause;
    return -1;
}

bool journal_append(int file, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes;) {
        ssize_t written = write(file, (const char *)data + done, bytes - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += MAX(0, written);
    }
    return true;
}

int64_t journal_read(int file, uint64_t position, journal_entry *entries, size_t count)
{
    size_t done = 0, bytes = count * sizeof *entries;
    while (done < bytes) {
        ssize_t got = pread(file, (char *)entries + done, bytes - done,
                            (off_t)(sizeof(journal_header) + position * sizeof *entries + done));
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return -1;
        done += MAX(0, got);
    }
    return (int64_t)(done / sizeof *entries);
}

dbar_code journal_check_header(int file, const char *folder, const identity *run)
{
    journal_header header;
    if (pread(file, &header, sizeof header, 0) != (ssize_t)sizeof header ||
        header.checksum != checksum_of(&header))
        return DBAR_OK;
    char what[256];
    snprintf(what, sizeof what, "the saved work in %s", quote_name(folder).text);
    if (memcmp(header.magic, magic, sizeof magic) != 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s is from a later version of dbar; upgrade, or start afresh with `force`", what);
    header.run.text[IDENTITY_SIZE - 1] = '\0';
    return identity_compare(header.run.text, run->text, NULL, what,
                            "repeat the original command, write to another file, or discard it with `force` "
                            "in place of `resume`");
}
