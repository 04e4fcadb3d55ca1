#include "sweep/journal_set.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"
#include "text/quote.h"

enum { SCANNED_AT_ONCE = 8192 };

/* Of the descriptors that a process may have; MPI needs one for each rank that it reaches over TCP. */
static const double kept_share = 0.25;

static dbar_code disk_failure(const journal_set *self, const char *verb)
{
    return FAIL(DBAR_ERROR_IO, "cannot %s the saved work in %s: %s", verb, quote_name(self->folder).text,
                strerror(errno));
}

static journal_name name_of(const journal_set *self, int64_t file)
{
    if (file < self->earlier_count)
        return self->earlier[file];
    return (journal_name){self->attempt,
                          file == self->node_file ? NODE_FILE_RANK : (uint32_t)(file - self->earlier_count)};
}

int journal_set_keeper(const journal_set *self, int64_t file)
{
    return (int)((file < self->earlier_count ? file : file - self->earlier_count) % self->ranks->size);
}

static void close_file(journal_set *self, int64_t file)
{
    if (self->descriptors[file] < 0)
        return;
    close(self->descriptors[file]);
    self->descriptors[file] = -1;
    if (file == self->open_extra)
        self->open_extra = -1;
    else
        self->may_keep++;
}

static dbar_code open_to_read(journal_set *self, int64_t file)
{
    if (self->descriptors[file] >= 0)
        return DBAR_OK;
    if ((self->descriptors[file] = journal_open(self->folder, name_of(self, file))) < 0)
        return disk_failure(self, "read");
    if (self->may_keep > 0 || file == self->node_file) {
        self->may_keep--;
        return DBAR_OK;
    }
    if (self->open_extra >= 0)
        close_file(self, self->open_extra);
    self->open_extra = file;
    return DBAR_OK;
}

static dbar_code scan(journal_set *self, int64_t file, journal_entry *entries, key_index *found)
{
    TRY(open_to_read(self, file));
    TRY(journal_check_header(self->descriptors[file], self->folder, self->id));
    uint64_t seed = journal_seed(self->id);
    int64_t count = SCANNED_AT_ONCE;
    for (uint64_t position = 0; count == SCANNED_AT_ONCE; position += SCANNED_AT_ONCE) {
        if ((count = journal_read(self->descriptors[file], position, entries, SCANNED_AT_ONCE)) < 0)
            return disk_failure(self, "read");
        for (int64_t i = 0; i < count; i++)
            if (journal_is_intact(seed, &entries[i]))
                TRY(key_index_append(found, (key_run){entries[i].key, 1, position + i, file}));
    }
    return DBAR_OK;
}

static dbar_code list_earlier(journal_set *self)
{
    const team *ranks = self->ranks;
    journal_name *listed = NULL;
    size_t count = 0;
    dbar_code code =
        team_agree(ranks, ranks->rank == 0 ? journal_list(self->folder, &listed, &count) : DBAR_OK);
    if (!code)
        code = team_gather(ranks, listed, count, sizeof *listed, (void **)&self->earlier, &count);
    free(listed);
    TRY(code);
    for (size_t i = 0; i < count; i++)
        self->attempt = MAX(self->attempt, self->earlier[i].attempt + 1);
    self->earlier_count = (int64_t)count;
    self->own_file = self->earlier_count + ranks->rank;
    self->node_file = self->earlier_count + ranks->size;
    return DBAR_OK;
}

dbar_code journal_set_open(const team *ranks, const char *folder, const identity *id, journal_set *self,
                           key_index *found)
{
    *self = (journal_set){ranks,
                          folder,
                          id,
                          .attempt = 1,
                          .may_keep = (int64_t)(kept_share * (double)sysconf(_SC_OPEN_MAX)),
                          .open_extra = -1};
    TRY(list_earlier(self));
    self->descriptors = malloc((self->node_file + 1) * sizeof *self->descriptors);
    for (int64_t file = 0; self->descriptors && file <= self->node_file; file++)
        self->descriptors[file] = -1;
    journal_entry *entries = malloc(SCANNED_AT_ONCE * sizeof *entries);
    dbar_code code = self->descriptors && entries ? DBAR_OK : FAIL_MEMORY();
    for (int64_t file = ranks->rank; !code && file < self->earlier_count; file += ranks->size)
        code = scan(self, file, entries, found);
    free(entries);
    return team_agree(ranks, code);
}

void journal_set_close(journal_set *self)
{
    for (int64_t file = 0; self->descriptors && file <= self->node_file; file++)
        close_file(self, file);
    free(self->descriptors);
    free(self->earlier);
    *self = (journal_set){0};
}

dbar_code journal_set_append(journal_set *self, int64_t file, const journal_entry *entries, size_t count,
                             bool durably)
{
    int *descriptor = &self->descriptors[file];
    if (*descriptor < 0 && count == 0)
        return DBAR_OK;
    if (*descriptor < 0 && (*descriptor = journal_create(self->folder, name_of(self, file), self->id)) < 0)
        return disk_failure(self, "write");
    if (!journal_append(*descriptor, entries, count * sizeof *entries) ||
        (durably && fdatasync(*descriptor) != 0))
        return disk_failure(self, "write");
    if (!durably) /* starts it on its way to the disk, against the loss of the node */
        sync_file_range(*descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
    return DBAR_OK;
}

dbar_code journal_set_read(journal_set *self, int64_t file, uint64_t position, size_t count,
                           journal_entry *entries)
{
    TRY(open_to_read(self, file));
    int64_t got = journal_read(self->descriptors[file], position, entries, count);
    if (got < 0)
        return disk_failure(self, "read");
    memset(entries + got, 0, (count - got) * sizeof *entries);
    return DBAR_OK;
}

void journal_set_refresh(journal_set *self)
{
    for (int64_t file = self->earlier_count; file <= self->node_file; file++)
        if (journal_set_keeper(self, file) != self->ranks->rank)
            close_file(self, file);
}
