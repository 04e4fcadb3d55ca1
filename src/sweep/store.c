#include "sweep/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/system.h"
#include "text/quote.h"

enum { BUFFERED = 8192, WINDOW = 128, OPEN_FILES = 32 };

/* Consecutive keys at consecutive positions of one file. */
typedef struct extent {
    uint64_t key, count, position;
    journal_name file;
} extent;

typedef struct array {
    void *items;
    size_t count, room;
} array;

struct store {
    run *work;
    const char *folder; /* NULL in memory */
    identity id;
    uint64_t seed;
    array index, fresh; /* of extents: shared and sorted, and this rank's since */
    array pending;      /* entries not yet written or shared */
    array memory;       /* all entries, if there is no folder */
    size_t last_found;
    int rounds;
    journal_name own;
    int file;
    uint64_t written;
    struct {
        journal_name name;
        int file;
    } reading[OPEN_FILES];
    journal_entry window[WINDOW]; /* the last read */
    uint64_t window_key, window_count;
};

static dbar_code append(array *list, const void *items, size_t count, size_t size)
{
    if (count == 0)
        return DBAR_OK;
    if (!list->items || list->count + count > list->room) {
        size_t room = 2 * list->room + count;
        void *larger = realloc(list->items, room * size);
        if (!larger)
            return FAIL_MEMORY();
        *list = (array){larger, list->count, room};
    }
    memcpy((char *)list->items + list->count * size, items, count * size);
    list->count += count;
    return DBAR_OK;
}

static bool same_file(journal_name a, journal_name b)
{
    return a.attempt == b.attempt && a.rank == b.rank;
}

static dbar_code note_entry(array *extents, uint64_t key, journal_name file, uint64_t position)
{
    extent *last = extents->count ? (extent *)extents->items + extents->count - 1 : NULL;
    if (!last || last->key + last->count != key || last->position + last->count != position ||
        !same_file(last->file, file))
        return append(extents, &(extent){key, 1, position, file}, 1, sizeof(extent));
    last->count++;
    return DBAR_OK;
}

static dbar_code disk_failure(const store *saved, const char *verb)
{
    return FAIL(DBAR_ERROR_IO, "cannot %s the saved work in %s: %s", verb, quote_name(saved->folder).text,
                strerror(errno));
}

static dbar_code scan_file(store *saved, journal_name name, journal_entry *entries)
{
    int file = journal_open(saved->folder, name);
    if (file < 0)
        return disk_failure(saved, "read");
    dbar_code code = journal_check_header(file, saved->folder, &saved->id);
    int64_t count = BUFFERED;
    for (uint64_t position = 0; !code && count == BUFFERED; position += BUFFERED) {
        count = journal_read(file, position, entries, BUFFERED);
        code = count < 0 ? disk_failure(saved, "read") : DBAR_OK;
        for (int64_t i = 0; !code && i < count; i++)
            if (journal_is_intact(saved->seed, &entries[i]))
                code = note_entry(&saved->fresh, entries[i].key, name, position + i);
    }
    close(file);
    return code;
}

static dbar_code scan_folder(store *saved)
{
    const team *ranks = &saved->work->ranks;
    journal_name *listed = NULL, *names = NULL;
    size_t count = 0;
    dbar_code code =
        team_agree(ranks, ranks->rank == 0 ? journal_list(saved->folder, &listed, &count) : DBAR_OK);
    if (!code)
        code = team_gather(ranks, listed, count, sizeof *listed, (void **)&names, &count);
    journal_entry *entries = malloc(BUFFERED * sizeof *entries);
    for (size_t i = 0; !code && i < count; i++) {
        saved->own.attempt = MAX(saved->own.attempt, names[i].attempt + 1);
        if (i % ranks->size == (size_t)ranks->rank)
            code = entries ? scan_file(saved, names[i], entries) : FAIL_MEMORY();
    }
    free(entries);
    free(listed);
    free(names);
    TRY(team_agree(ranks, code));
    TRY(store_share(saved));
    saved->rounds = 0;
    return DBAR_OK;
}

dbar_code store_open(run *work, const char *folder, const identity *id, store **made)
{
    store *saved = *made = calloc(1, sizeof *saved);
    if (saved) {
        *saved = (store){work, folder, *id, journal_seed(id), .own = {1, work->ranks.rank}, .file = -1};
        for (int i = 0; i < OPEN_FILES; i++)
            saved->reading[i].file = -1;
    }
    TRY(team_agree(&work->ranks, saved ? DBAR_OK : FAIL_MEMORY()));
    return folder ? scan_folder(saved) : DBAR_OK;
}

/* A file system that spans nodes shows what others wrote only to those who open the file afterwards. */
static void stop_reading(store *saved)
{
    for (int i = 0; i < OPEN_FILES; i++) {
        if (saved->reading[i].file >= 0)
            close(saved->reading[i].file);
        saved->reading[i].file = -1;
    }
    saved->window_count = 0;
}

void store_close(store *saved)
{
    if (!saved)
        return;
    stop_reading(saved);
    if (saved->file >= 0)
        close(saved->file);
    free(saved->index.items);
    free(saved->fresh.items);
    free(saved->pending.items);
    free(saved->memory.items);
    free(saved);
}

static dbar_code write_pending(store *saved, bool durably)
{
    const journal_entry *entries = saved->pending.items;
    size_t count = saved->pending.count;
    saved->pending.count = 0;
    if (saved->file < 0 && (saved->file = journal_create(saved->folder, saved->own, &saved->id)) < 0)
        return disk_failure(saved, "write");
    if (!journal_append(saved->file, entries, count * sizeof *entries) ||
        (durably && fdatasync(saved->file) != 0))
        return disk_failure(saved, "write");
    for (size_t i = 0; i < count; i++)
        TRY(note_entry(&saved->fresh, entries[i].key, saved->own, saved->written++));
    return DBAR_OK;
}

static dbar_code save(store *saved, bool durably)
{
    if (!saved->folder || (saved->pending.count == 0 && (!durably || saved->file < 0)))
        return DBAR_OK;
    activity before = run_switch(saved->work, ACTIVITY_WRITING);
    double start = saved->work->since;
    dbar_code code = write_pending(saved, durably);
    if (!code && !durably) /* starts it on its way to the disk, against the loss of the node */
        sync_file_range(saved->file, 0, 0, SYNC_FILE_RANGE_WRITE);
    run_switch(saved->work, before);
    saved->work->saving_seconds += saved->work->since - start;
    return code;
}

dbar_code store_flush(store *saved)
{
    return save(saved, false);
}

dbar_code store_put(store *saved, uint64_t key, const outcome *result)
{
    journal_entry entry = journal_seal(saved->seed, key, result);
    TRY(append(&saved->pending, &entry, 1, sizeof entry));
    return saved->pending.count >= 8 * BUFFERED ? store_flush(saved) : DBAR_OK;
}

static int by_key(const void *first, const void *second)
{
    const extent *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
           : a->file.attempt != b->file.attempt
               ? (a->file.attempt > b->file.attempt) - (a->file.attempt < b->file.attempt)
               : (a->file.rank > b->file.rank) - (a->file.rank < b->file.rank);
}

/* Every rank does this in every round, so what is already sorted is not sorted again. */
static dbar_code merge_into(array *index, extent *added, size_t count)
{
    size_t old = index->count;
    TRY(append(index, added, count, sizeof *added));
    extent *extents = index->items;
    if (count > 0)
        qsort(added, count, sizeof *added, by_key);
    for (size_t at = index->count; count > 0;)
        extents[--at] =
            old > 0 && by_key(&extents[old - 1], &added[count - 1]) > 0 ? extents[--old] : added[--count];
    return DBAR_OK;
}

static dbar_code keep_in_memory(store *saved, const journal_entry *entries, size_t count)
{
    array added = {0};
    dbar_code code = DBAR_OK;
    for (size_t i = 0; !code && i < count; i++)
        code = note_entry(&added, entries[i].key, (journal_name){0}, saved->memory.count + i);
    code = code ? code : append(&saved->memory, entries, count, sizeof *entries);
    code = code ? code : merge_into(&saved->index, added.items, added.count);
    free(added.items);
    return code;
}

/* A rank that outlived its job may have saved what a later attempt solved again. */
static void trim(array *index)
{
    extent *extents = index->items;
    size_t kept = 0;
    for (size_t i = 0; i < index->count; i++) {
        extent next = extents[i];
        uint64_t covered = kept ? extents[kept - 1].key + extents[kept - 1].count : 0;
        uint64_t overlap = covered > next.key ? MIN(next.count, covered - next.key) : 0;
        if (overlap < next.count)
            extents[kept++] =
                (extent){next.key + overlap, next.count - overlap, next.position + overlap, next.file};
    }
    index->count = kept;
}

dbar_code store_share(store *saved)
{
    const team *ranks = &saved->work->ranks;
    array *mine = saved->folder ? &saved->fresh : &saved->pending;
    void *all;
    size_t count;
    TRY(team_agree(ranks, save(saved, true)));
    TRY(team_gather(ranks, mine->items, mine->count, saved->folder ? sizeof(extent) : sizeof(journal_entry),
                    &all, &count));
    mine->count = 0;
    dbar_code code =
        saved->folder ? merge_into(&saved->index, all, count) : keep_in_memory(saved, all, count);
    free(all);
    trim(&saved->index);
    saved->last_found = 0;
    saved->rounds++;
    stop_reading(saved);
    return team_agree(ranks, code);
}

int store_rounds(const store *saved)
{
    return saved->rounds;
}

uint64_t store_count(const store *saved)
{
    uint64_t count = 0;
    for (size_t i = 0; i < saved->index.count; i++)
        count += ((const extent *)saved->index.items)[i].count;
    return count;
}

static const extent *find(store *saved, uint64_t key)
{
    const extent *extents = saved->index.items;
    size_t low = saved->last_found, high = saved->index.count;
    if (high == 0)
        return NULL;
    if (key < extents[low].key || (low + 1 < high && key >= extents[low + 1].key)) {
        for (low = 0; high - low > 1;) {
            size_t middle = (low + high) / 2;
            *(extents[middle].key <= key ? &low : &high) = middle;
        }
        saved->last_found = low;
    }
    return key - extents[low].key < extents[low].count ? &extents[low] : NULL;
}

bool store_has(store *saved, uint64_t key)
{
    return find(saved, key) != NULL;
}

static dbar_code read_window(store *saved, const extent *found, uint64_t key)
{
    uint64_t offset = (key - found->key) / WINDOW * WINDOW;
    size_t slot = (found->file.attempt * 7 + found->file.rank) % OPEN_FILES;
    int *file = &saved->reading[slot].file;
    if (*file < 0 || !same_file(saved->reading[slot].name, found->file)) {
        if (*file >= 0)
            close(*file);
        *file = journal_open(saved->folder, saved->reading[slot].name = found->file);
    }
    int64_t count = *file < 0 ? -1
                              : journal_read(*file, found->position + offset, saved->window,
                                             MIN(WINDOW, found->count - offset));
    saved->window_key = found->key + offset;
    saved->window_count = MAX(0, count);
    return count < 0 ? disk_failure(saved, "read") : DBAR_OK;
}

dbar_code store_get(store *saved, uint64_t key, outcome *result)
{
    const extent *found = find(saved, key);
    if (!found)
        return FAIL(DBAR_ERROR_INTERNAL,
                    "the ranks disagree on which points need solving; run them on like processors");
    if (!saved->folder) {
        *result = journal_unseal((journal_entry *)saved->memory.items + found->position + (key - found->key));
        return DBAR_OK;
    }
    if (key - saved->window_key >= saved->window_count)
        TRY(read_window(saved, found, key));
    uint64_t at = key - saved->window_key;
    if (at >= saved->window_count || saved->window[at].key != key ||
        !journal_is_intact(saved->seed, &saved->window[at]))
        return FAIL(DBAR_ERROR_IO, "the saved work in %s changed during the run",
                    quote_name(saved->folder).text);
    *result = journal_unseal(&saved->window[at]);
    return DBAR_OK;
}
