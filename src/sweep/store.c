#include "sweep/store.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "sweep/fetch.h"
#include "sweep/keys.h"
#include "text/quote.h"

enum { MOST_PENDING = 1 << 16, COPIED_AT_ONCE = 1 << 17, WINDOW = 256 };

/* In place of a file's number. The first copies are in every rank's memory, the rest in the node file. */
enum { COPIES = -1 };

/* Copies in memory take at most so many bytes, and at most this share of a rank's memory. */
static const double copies_bytes = 64e6, copies_share = 1.0 / 32;

struct store {
    run *work;
    const char *folder; /* NULL in memory */
    identity id;
    uint64_t seed;
    journal_set files;
    key_index index, fresh; /* shared and sorted; and what this rank has written since */
    int rounds;
    journal_entry *pending; /* not yet written or shared */
    size_t pending_count, pending_room;
    uint64_t written;
    journal_entry *copies; /* of the nodes; of everything, if there is no folder */
    uint64_t copy_count, most_in_memory;
    key_index prefetched_index;
    journal_entry *prefetched;
    journal_entry window[WINDOW]; /* the last read from a file */
    uint64_t window_key, window_count;
};

static dbar_code resize(journal_entry **entries, size_t count)
{
    journal_entry *resized = realloc(*entries, (count + 1) * sizeof *resized);
    if (!resized)
        return FAIL_MEMORY();
    *entries = resized;
    return DBAR_OK;
}

dbar_code store_open(run *work, const char *folder, const identity *id, store **made)
{
    store *saved = *made = calloc(1, sizeof *saved);
    if (saved)
        *saved = (store){work, folder, *id, journal_seed(id), .most_in_memory = UINT64_MAX};
    TRY(team_agree(&work->ranks, saved ? DBAR_OK : FAIL_MEMORY()));
    if (!folder)
        return DBAR_OK;
    saved->most_in_memory =
        (uint64_t)fmin(copies_bytes, copies_share * work->options.memory) / sizeof(journal_entry);
    TRY(journal_set_open(&work->ranks, folder, &saved->id, &saved->files, &saved->fresh));
    TRY(store_share(saved));
    saved->rounds = 0;
    return DBAR_OK;
}

void store_close(store *saved)
{
    if (!saved)
        return;
    journal_set_close(&saved->files);
    free(saved->index.runs);
    free(saved->fresh.runs);
    free(saved->pending);
    free(saved->copies);
    free(saved->prefetched_index.runs);
    free(saved->prefetched);
    free(saved);
}

static dbar_code save(store *saved, bool durably)
{
    size_t count = saved->pending_count;
    if (!saved->folder || (count == 0 && (!durably || saved->written == 0)))
        return DBAR_OK;
    activity before = run_switch(saved->work, ACTIVITY_WRITING);
    double start = saved->work->since;
    int64_t own = saved->files.own_file;
    saved->pending_count = 0;
    dbar_code code = journal_set_append(&saved->files, own, saved->pending, count, durably);
    for (size_t i = 0; !code && i < count; i++)
        code = key_index_append(&saved->fresh, (key_run){saved->pending[i].key, 1, saved->written++, own});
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
    if (saved->pending_count == saved->pending_room) {
        TRY(resize(&saved->pending, 2 * saved->pending_room + 1));
        saved->pending_room = 2 * saved->pending_room + 1;
    }
    saved->pending[saved->pending_count++] = journal_seal(saved->seed, key, result);
    return saved->pending_count >= MOST_PENDING ? store_flush(saved) : DBAR_OK;
}

/* Rank 0 fetches count entries, and passes them on to every rank's memory or else to the node file. */
static dbar_code copy_part(store *saved, const key_index *part, size_t count)
{
    const team *ranks = &saved->work->ranks;
    bool in_memory = saved->copy_count < saved->most_in_memory, leads = ranks->rank == 0;
    journal_entry *passing = NULL;
    dbar_code code = team_agree(ranks, in_memory ? resize(&saved->copies, saved->copy_count + count)
                                                 : resize(&passing, leads ? count : 0));
    journal_entry *entries = code || !in_memory ? passing : saved->copies + saved->copy_count;
    if (!code)
        code = fetch_entries(&saved->files, leads ? part : &(key_index){0}, entries);
    if (!code && in_memory)
        team_broadcast(ranks, 0, entries, count * sizeof *entries);
    else if (!code)
        code = team_agree(ranks, journal_set_append(&saved->files, saved->files.node_file, entries,
                                                    leads ? count : 0, leads));
    free(passing);
    saved->copy_count += code ? 0 : count;
    return code;
}

/* Takes from the start of the runs until a part is full: points go to the index as they are, and nodes as the
 * copies that they are about to be. */
static dbar_code take_part(const store *saved, key_index *runs, size_t *next, key_index *part,
                           key_index *added)
{
    uint64_t copy = saved->copy_count, end = copy + COPIED_AT_ONCE;
    if (copy < saved->most_in_memory)
        end = MIN(end, saved->most_in_memory);
    for (part->count = 0; *next < runs->count && copy < end;) {
        key_run *rest = &runs->runs[*next], piece = *rest;
        if (key_is_node(piece.key)) {
            piece.count = MIN(piece.count, end - copy);
            TRY(key_index_append(part, piece));
            piece = (key_run){piece.key, piece.count, copy, COPIES};
            copy += piece.count;
        }
        TRY(key_index_append(added, piece));
        *rest = (key_run){rest->key + piece.count, rest->count - piece.count, rest->position + piece.count,
                          rest->file};
        *next += rest->count == 0;
    }
    return DBAR_OK;
}

static dbar_code share_journals(store *saved, key_index *added)
{
    const team *ranks = &saved->work->ranks;
    key_index all = {0}, part = {0};
    TRY(team_agree(ranks, save(saved, true)));
    TRY(team_gather(ranks, saved->fresh.runs, saved->fresh.count, sizeof(key_run), (void **)&all.runs,
                    &all.count));
    saved->fresh.count = 0;
    key_index_sort(&all);
    dbar_code code = DBAR_OK;
    for (size_t next = 0; !code && next < all.count;) {
        code = team_agree(ranks, take_part(saved, &all, &next, &part, added));
        if (!code && part.count > 0)
            code = copy_part(saved, &part, key_index_total(&part));
    }
    free(all.runs);
    free(part.runs);
    return code;
}

static dbar_code share_memory(store *saved, key_index *added)
{
    journal_entry *all;
    size_t count;
    TRY(team_gather(&saved->work->ranks, saved->pending, saved->pending_count, sizeof *all, (void **)&all,
                    &count));
    saved->pending_count = 0;
    dbar_code code = resize(&saved->copies, saved->copy_count + count);
    for (size_t i = 0; !code && i < count; i++) {
        saved->copies[saved->copy_count] = all[i];
        code = key_index_append(added, (key_run){all[i].key, 1, saved->copy_count++, COPIES});
    }
    free(all);
    key_index_sort(added);
    return code;
}

dbar_code store_share(store *saved)
{
    key_index added = {0};
    if (saved->folder)
        journal_set_refresh(&saved->files);
    dbar_code code = (saved->folder ? share_journals : share_memory)(saved, &added);
    code = code ? code : key_index_merge(&saved->index, &added);
    free(added.runs);
    saved->window_count = 0;
    saved->rounds++;
    return team_agree(&saved->work->ranks, code);
}

int store_rounds(const store *saved)
{
    return saved->rounds;
}

uint64_t store_count(const store *saved)
{
    return key_index_total(&saved->index);
}

bool store_has(store *saved, uint64_t key)
{
    return key_index_find(&saved->index, key) != NULL;
}

bool store_has_any(const store *saved, uint64_t first, uint64_t end)
{
    for (size_t i = 0; i < saved->index.count; i++)
        if (saved->index.runs[i].key < end && saved->index.runs[i].key + saved->index.runs[i].count > first)
            return true;
    return false;
}

bool store_needs_prefetch(const store *saved)
{
    const journal_set *files = &saved->files;
    return saved->folder && (files->ranks->size > 1 || files->open_extra >= 0) &&
           store_count(saved) > saved->copy_count;
}

static dbar_code locate(store *saved, const uint64_t *keys, size_t count, key_index *wanted)
{
    wanted->count = 0;
    for (size_t i = 0; i < MIN(count, MOST_FETCHED); i++) {
        const key_run *found = key_index_find(&saved->index, keys[i]);
        if (found && found->file != COPIES)
            TRY(key_index_append(
                wanted, (key_run){keys[i], 1, found->position + (keys[i] - found->key), found->file}));
    }
    /* Twins come in any order, so their runs only show once they are sorted. */
    key_index_sort(wanted);
    size_t scattered = wanted->count;
    wanted->count = 0;
    for (size_t i = 0; i < scattered; i++)
        TRY(key_index_append(wanted, wanted->runs[i]));
    return resize(&saved->prefetched, key_index_total(wanted));
}

dbar_code store_prefetch(store *saved, const uint64_t *keys, size_t count)
{
    if (!saved->folder)
        return DBAR_OK;
    key_index *wanted = &saved->prefetched_index;
    dbar_code code = team_agree(&saved->work->ranks, locate(saved, keys, count, wanted));
    code = code ? code : fetch_entries(&saved->files, wanted, saved->prefetched);
    wanted->count = code ? 0 : wanted->count;
    for (size_t i = 0, at = 0; i < wanted->count; at += wanted->runs[i++].count)
        wanted->runs[i].position = at;
    return code;
}

/* The entry of a key in that run: from memory if it is there, or else from its file. */
static dbar_code find_entry(store *saved, const key_run *found, uint64_t key, const journal_entry **entry)
{
    uint64_t offset = key - found->key, position = found->position + offset;
    bool copied = found->file == COPIES;
    const key_run *near = copied ? NULL : key_index_find(&saved->prefetched_index, key);
    if (near || (copied && position < saved->most_in_memory)) {
        *entry = near ? &saved->prefetched[near->position + (key - near->key)] : &saved->copies[position];
        return DBAR_OK;
    }
    if (key - saved->window_key >= saved->window_count) {
        position -= copied ? saved->most_in_memory : 0;
        uint64_t before = MIN(offset % WINDOW, position), count = MIN(WINDOW, found->count - offset + before);
        saved->window_count = 0;
        TRY(journal_set_read(&saved->files, copied ? saved->files.node_file : found->file, position - before,
                             count, saved->window));
        saved->window_key = key - before;
        saved->window_count = count;
    }
    *entry = &saved->window[key - saved->window_key];
    return DBAR_OK;
}

dbar_code store_get(store *saved, uint64_t key, outcome *result)
{
    const key_run *found = key_index_find(&saved->index, key);
    const journal_entry *entry;
    if (!found)
        return FAIL(DBAR_ERROR_INTERNAL,
                    "the ranks disagree on which points need solving; run them on like processors");
    TRY(find_entry(saved, found, key, &entry));
    if (saved->folder && (entry->key != key || !journal_is_intact(saved->seed, entry)))
        return FAIL(DBAR_ERROR_IO, "the saved work in %s changed during the run",
                    quote_name(saved->folder).text);
    *result = journal_unseal(entry);
    return DBAR_OK;
}
