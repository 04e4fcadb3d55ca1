#include "sweep/key_index.h"

#include <assert.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static dbar_code make_room(key_index *index, size_t more)
{
    assert(index->runs || index->count == 0);
    if (index->runs && index->count + more <= index->room)
        return DBAR_OK;
    size_t room = 2 * index->room + more + 1;
    key_run *larger = realloc(index->runs, room * sizeof *larger);
    if (!larger)
        return FAIL_MEMORY();
    index->runs = larger;
    index->room = room;
    return DBAR_OK;
}

dbar_code key_index_append(key_index *index, key_run run)
{
    key_run *last = index->count ? &index->runs[index->count - 1] : NULL;
    if (last && last->key + last->count == run.key && last->position + last->count == run.position &&
        last->file == run.file) {
        last->count += run.count;
        return DBAR_OK;
    }
    TRY(make_room(index, 1));
    index->runs[index->count++] = run;
    return DBAR_OK;
}

static int by_key(const void *first, const void *second)
{
    const key_run *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->file > b->file) - (a->file < b->file);
}

/* A rank that outlived its job may have saved what a later attempt solved again. */
static void trim(key_index *index)
{
    key_run *runs = index->runs;
    size_t kept = 0;
    for (size_t i = 0; i < index->count; i++) {
        key_run next = runs[i];
        uint64_t covered = kept ? runs[kept - 1].key + runs[kept - 1].count : 0;
        uint64_t overlap = covered > next.key ? MIN(next.count, covered - next.key) : 0;
        if (overlap < next.count)
            runs[kept++] =
                (key_run){next.key + overlap, next.count - overlap, next.position + overlap, next.file};
    }
    index->count = kept;
    index->last_found = 0;
}

void key_index_sort(key_index *index)
{
    if (index->count > 0)
        qsort(index->runs, index->count, sizeof *index->runs, by_key);
    trim(index);
}

/* Every rank does this in every round, so what is already sorted is not sorted again. */
dbar_code key_index_merge(key_index *index, const key_index *added)
{
    size_t old = index->count, left = added->count;
    TRY(make_room(index, left));
    key_run *runs = index->runs;
    index->count += left;
    for (size_t at = index->count; left > 0;)
        runs[--at] =
            old > 0 && by_key(&runs[old - 1], &added->runs[left - 1]) > 0 ? runs[--old] : added->runs[--left];
    trim(index);
    return DBAR_OK;
}

const key_run *key_index_find(key_index *index, uint64_t key)
{
    const key_run *runs = index->runs;
    size_t low = index->last_found, high = index->count;
    if (high == 0)
        return NULL;
    if (key < runs[low].key || (low + 1 < high && key >= runs[low + 1].key)) {
        for (low = 0; high - low > 1;) {
            size_t middle = (low + high) / 2;
            *(runs[middle].key <= key ? &low : &high) = middle;
        }
        index->last_found = low;
    }
    return key - runs[low].key < runs[low].count ? &runs[low] : NULL;
}

uint64_t key_index_total(const key_index *index)
{
    uint64_t total = 0;
    for (size_t i = 0; i < index->count; i++)
        total += index->runs[i].count;
    return total;
}
