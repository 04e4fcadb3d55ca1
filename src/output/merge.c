#include "output/merge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "output/advice.h"
#include "table/reader.h"
#include "text/quote.h"

typedef struct shard_file {
    const char *path;
    uint64_t first, count;
} shard_file;

typedef struct merger {
    output_file *target;
    size_t count;
    shard_file *shards;
    double complex *list;
    bool interpolated; /* any of them */
    table_reader open; /* the shard last read */
    size_t open_index;
} merger;

static dbar_code adopt_first(merger *self, table_reader *shard, double shards)
{
    output_file *target = self->target;
    self->count = (size_t)shards;
    self->shards = calloc(self->count, sizeof *self->shards);
    target->layout = shard->layout;
    point_set *points = &target->layout.points;
    points_keep_shard(points, 0, 1);
    if (points->kind == POINTS_LIST)
        points->list = self->list = malloc(points->count * sizeof *self->list);
    if (!self->shards || (points->kind == POINTS_LIST && !self->list))
        return FAIL_MEMORY();
    /* The shard is the identity's last line. */
    const char *text = attributes_text(&shard->facts, "identity"), *last = strstr(text, "\nshard: ");
    snprintf(target->id.text, sizeof target->id.text, "%.*s", last ? (int)(last - text) + 1 : 0, text);
    identity_add(&target->id, "shard", "0/1");
    for (const attribute *item = shard->facts.item; item < shard->facts.item + shard->facts.count; item++)
        if (!attributes_find(&target->attributes, item->name) && strncmp(item->name, "points", 6) != 0 &&
            strcmp(item->name, "shard") != 0 && !strstr(item->name, "_version"))
            attributes_add_copy(&target->attributes, item);
    return DBAR_OK;
}

static dbar_code add_shard(merger *self, table_reader *shard)
{
    quoted name = quote_name(shard->path);
    double index = attributes_number(&shard->facts, "shard", 0),
           shards = attributes_number(&shard->facts, "shard", 1);
    if (!(index >= 0 && index < shards && shards <= MAX_SHARDS))
        return FAIL(DBAR_ERROR_INPUT, "%s is not a shard; merge takes the outputs of a sweep in parts",
                    name.text);
    if (!self->shards)
        TRY(adopt_first(self, shard, shards));
    if (shards != (double)self->count)
        return FAIL(DBAR_ERROR_INPUT, "%s is one of %g shards, but the first file is one of %zu", name.text,
                    shards, self->count);
    TRY(identity_compare(attributes_text(&shard->facts, "identity"), self->target->id.text, "shard",
                         name.text, "all shards must come from one and the same command"));
    const point_set *found = &shard->layout.points, *whole = &self->target->layout.points;
    if (found->kind != whole->kind || found->rows != whole->rows || found->columns != whole->columns)
        return FAIL(DBAR_ERROR_INPUT, "%s does not hold the points of shard %g; compute it again", name.text,
                    index);
    shard_file *part = &self->shards[(size_t)index];
    if (part->path)
        return FAIL(DBAR_ERROR_INPUT, "%s and %s are both shard %g/%zu; give each shard once",
                    quote_name(part->path).text, name.text, index, self->count);
    *part = (shard_file){shard->path, found->first, found->count};
    self->interpolated = self->interpolated || output_was_interpolated(&shard->facts);
    return self->list ? table_read_points(shard, 0, found->count, self->list + found->first) : DBAR_OK;
}

/* Shards may overlap, since those solved point by point are cut by cost and others by count. */
static dbar_code check_ends(const merger *self)
{
    uint64_t end = 0;
    for (size_t i = 0; i < self->count; i++) {
        const shard_file *part = &self->shards[i];
        bool joins = part->first <= end;
        end = MAX(end, part->first + part->count);
        if (!joins || (i + 1 == self->count && end < self->target->layout.points.count))
            return FAIL(
                DBAR_ERROR_INPUT,
                "the shards leave out points beside %s; compute it and its neighbours again, with one "
                "release of dbar and all with or all without interpolation",
                quote_name(part->path).text);
    }
    return DBAR_OK;
}

static dbar_code read_shards(merger *self, const char *const *paths, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        table_reader shard;
        dbar_code code = table_open(paths[i], &shard);
        code = code ? code : add_shard(self, &shard);
        table_release(&shard);
        TRY(code);
    }
    char missing[200] = "";
    for (size_t i = 0; i < self->count; i++)
        if (!self->shards[i].path && strlen(missing) < sizeof missing - 48)
            snprintf(missing + strlen(missing), 48, "%s%zu/%zu", *missing ? ", " : "", i, self->count);
    if (*missing)
        return FAIL(DBAR_ERROR_INPUT,
                    "%zu of the %zu shards are missing (%s); run them, and give them all to merge",
                    self->count - count, self->count, missing);
    return check_ends(self);
}

static dbar_code merged_block(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT])
{
    merger *self = data;
    for (size_t done = 0, index = 0; done < count; index++) {
        shard_file part = self->shards[index];
        if (part.first + part.count <= first + done)
            continue;
        if (self->open_index != index) {
            table_release(&self->open);
            self->open_index = index;
            TRY(table_open(part.path, &self->open));
        }
        size_t piece = MIN(count - done, part.first + part.count - (first + done));
        for (int c = 0; c < COLUMN_COUNT; c++)
            if (cells[c])
                TRY(table_read(&self->open, (column)c, 0, first + done - part.first, piece,
                               (char *)cells[c] + done * cell_size(column_formats[c].type)));
        done += piece;
    }
    return DBAR_OK;
}

static dbar_code write_merged(merger *self)
{
    output_file *target = self->target;
    attributes_set_number(&target->attributes, "interpolate", ATTRIBUTE_INTEGER, self->interpolated);
    TRY(output_begin(target));
    if (target->report.already_complete)
        return DBAR_OK;
    TRY(target->request.dry_run ? DBAR_OK : output_write(target, 0, merged_block, self));
    TRY(output_finish(target, NULL));
    advise_on_statuses(NULL, target->layout.kind == TABLE_POTENTIAL, &target->report);
    return DBAR_OK;
}

dbar_code merge_shards(output_file *target, const char *const *paths, size_t count)
{
    merger self = {target, .open_index = SIZE_MAX};
    dbar_code code = team_agree(&target->work->ranks, read_shards(&self, paths, count));
    code = code ? code : write_merged(&self);
    table_release(&self.open);
    free(self.shards);
    free(self.list);
    target->layout.points.list = NULL;
    return code;
}
