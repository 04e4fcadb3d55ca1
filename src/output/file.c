#include "output/file.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/options.h"
#include "base/system.h"
#include "table/reader.h"
#include "text/quote.h"

static dbar_code take_lock(output_file *self)
{
    const char *path = self->request.path;
    bool may_exist = self->request.force || self->request.resume;
    TRY(lock_inspect(path, may_exist));
    TRY(lock_take(path, &self->held));
    TRY(lock_inspect(path, may_exist)); /* the job that held the lock may have just written it */
    if (lock_has_saved_work(&self->held) && !may_exist)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s holds the saved work of an earlier run; continue it with `resume`, or discard it "
                    "with `force`",
                    quote_name(self->held.folder).text);
    return DBAR_OK;
}

dbar_code output_open(run *work, const dbar_output *request, output_file *self)
{
    const team *ranks = &work->ranks;
    *self = (output_file){work, DBAR_OUTPUT_INIT, .held.lock = -1, .report = DBAR_REPORT_INIT};
    self->report.kcut = self->report.l2_error = NAN;
    TRY(options_overlay(request, &self->request, sizeof self->request));
    if (self->request.dry_run)
        return DBAR_OK;
    if (!self->request.path)
        return FAIL(DBAR_ERROR_INPUT, "no output was named; give its `path`");
    if (self->request.command_line)
        attributes_set_text(&self->attributes, "command_line", self->request.command_line);
    TRY(team_agree(ranks, ranks->rank == 0 ? take_lock(self) : DBAR_OK));
    team_broadcast(ranks, 0, &self->held, offsetof(output_lock, lock));
    TRY(team_agree(ranks, ranks->rank > 0 ? lock_check_shared(&self->held, ranks->rank) : DBAR_OK));
    self->locked = true;
    return DBAR_OK;
}

/* Files without the attribute tell it only by their command line. */
bool output_was_interpolated(const attributes *list)
{
    return attributes_find(list, "interpolate")
               ? attributes_number(list, "interpolate", 0) != 0
               : !strstr(attributes_text(list, "command_line"), " --no-interpolate");
}

/* Saved solves serve with or without interpolation, so the identity does not say which; a finished table
 * must. */
static dbar_code compare_output(const output_file *self, const attributes *found)
{
    const char *remedy = "add `force` to replace it, or choose another name";
    char what[256];
    snprintf(what, sizeof what, "the existing output %s", quote_name(self->held.path).text);
    TRY(identity_compare(attributes_text(found, "identity"), self->id.text, NULL, what, remedy));
    if (output_was_interpolated(found) && !output_was_interpolated(&self->attributes))
        return FAIL(DBAR_ERROR_INPUT, "%s was made with interpolation, which is now turned off; %s", what,
                    remedy);
    return DBAR_OK;
}

static dbar_code look_at_output(output_file *self)
{
    if (!self->request.resume || access(self->held.path, F_OK) != 0)
        return DBAR_OK;
    table_reader reader;
    dbar_code code = table_open(self->held.path, &reader);
    code = code ? FAIL(code, "%s; add `force` to replace it, or choose another name", dbar_last_error())
                : compare_output(self, &reader.facts);
    table_release(&reader);
    self->report.already_complete = code == DBAR_OK;
    return self->request.force ? DBAR_OK : code;
}

/* What would stop the final write is found now, and not after hours of solving. */
static dbar_code rehearse(const output_file *self)
{
    dbar_code code = table_rehearse(&self->work->ranks, self->held.trial, &self->layout);
    if (self->work->ranks.rank == 0)
        unlink(self->held.trial);
    return code == DBAR_ERROR_IO
               ? FAIL(DBAR_ERROR_INPUT, "%s; nothing was solved, so mend that or choose another `path`",
                      dbar_last_error())
               : code;
}

dbar_code output_begin(output_file *self)
{
    const team *ranks = &self->work->ranks;
    dbar_report *report = &self->report;
    dbar_code code = DBAR_OK;
    if (self->request.dry_run)
        return store_open(self->work, NULL, &self->id, &self->saved);
    if (ranks->rank == 0) {
        code = look_at_output(self);
        if (!code && !report->already_complete)
            code = lock_check_room(&self->held, table_bytes(&self->layout));
    }
    TRY(team_agree(ranks, code));
    team_broadcast(ranks, 0, &report->already_complete, sizeof report->already_complete);
    TRY(report->already_complete ? DBAR_OK : rehearse(self));
    if (ranks->rank == 0 && !self->request.resume)
        lock_set_aside_saved_work(&self->held);
    team_broadcast(ranks, 0, &self->id, sizeof self->id);
    code = store_open(self->work, self->held.folder, &self->id, &self->saved);
    if (report->already_complete) {
        /* A kill may have come between naming the output and clearing up. Another run's work stays. */
        if (!code && ranks->rank == 0)
            lock_discard_saved_work(&self->held);
        return DBAR_OK;
    }
    report->solves_resumed = code ? 0 : (double)store_count(self->saved);
    return code;
}

void output_set_cells(void *const cells[COLUMN_COUNT], size_t index, const dbar_value *value)
{
    ((double *)cells[COLUMN_ERROR])[index] = value->error;
    ((uint8_t *)cells[COLUMN_STATUS])[index] = (uint8_t)value->status;
    ((uint8_t *)cells[COLUMN_METHOD])[index] = (uint8_t)value->method;
    if (cells[COLUMN_CONDITION])
        ((double *)cells[COLUMN_CONDITION])[index] = value->condition;
}

static void count_values(dbar_report *report, size_t count, void *const cells[COLUMN_COUNT])
{
    const uint8_t *status = cells[COLUMN_STATUS], *method = cells[COLUMN_METHOD];
    const double *error = cells[COLUMN_ERROR];
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && status[end] == status[first] && method[end] == method[first] &&
               error[end] == error[first])
            end++;
        report->values_by_status[MIN(status[first], STATUS_COUNT - 1)] += (double)(end - first);
        report->values_by_method[MIN(method[first], METHOD_COUNT - 1)] += (double)(end - first);
        report->largest_error = MAX(report->largest_error, error[first]);
    }
}

static dbar_code write_block(output_file *self, size_t frame, uint64_t first, size_t count,
                             void *const cells[COLUMN_COUNT], double complex *points)
{
    const table_layout *layout = &self->layout;
    count_values(&self->report, count, cells);
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (layout->has[c])
            TRY(table_write(&self->writer, (column)c, frame, first, count, cells[c]));
    if (frame > 0 || !table_lists_points(layout))
        return DBAR_OK;
    for (size_t i = 0; i < count; i++)
        points[i] = points_at(&layout->points, first + i);
    return table_write_points(&self->writer, first, count, points);
}

dbar_code output_write(output_file *self, size_t frame, block_fn fill, void *data)
{
    return output_write_prefetching(self, frame, NULL, fill, data);
}

dbar_code output_write_prefetching(output_file *self, size_t frame, prefetch_fn prefetch, block_fn fill,
                                   void *data)
{
    const table_layout *layout = &self->layout;
    const team *ranks = &self->work->ranks;
    run_switch(self->work, ACTIVITY_WRITING);
    if (frame == 0)
        TRY(table_create(ranks, self->held.draft, layout, &self->writer));
    uint64_t width = table_is_planar(layout) ? layout->points.columns : 1, first, end;
    team_portion(ranks, layout->points.count / width, &first, &end);
    first *= width;
    end *= width;
    size_t block = MIN(table_block_points(layout), end - first + 1);
    void *cells[COLUMN_COUNT] = {0};
    double complex *points = malloc(block * sizeof *points);
    dbar_code code = points ? DBAR_OK : FAIL_MEMORY();
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (layout->has[c] && !(cells[c] = malloc(block * cell_size(column_formats[c].type))))
            code = FAIL_MEMORY();
    double blocks = ceil((double)(end - first) / (double)block);
    team_max(ranks, &blocks, 1);
    for (uint64_t done = 0; done < (uint64_t)blocks; done++) {
        size_t count = MIN(block, end - first);
        if (prefetch && !(code = team_agree(ranks, code)))
            code = prefetch(data, first, count);
        if (!code && count > 0)
            code = fill(data, first, count, cells);
        if (!code && count > 0)
            code = write_block(self, frame, first, count, cells, points);
        table_start_writeback(&self->writer);
        first += count;
    }
    for (int c = 0; c < COLUMN_COUNT; c++)
        free(cells[c]);
    free(points);
    run_switch(self->work, ACTIVITY_WAITING);
    code = team_agree(ranks, code);
    run_switch(self->work, ACTIVITY_SETUP);
    return code;
}

/* One number for each rank. */
static dbar_code add_by_rank(output_file *self, const char *name, double value)
{
    double *all;
    size_t count;
    TRY(team_gather(&self->work->ranks, &value, 1, sizeof value, (void **)&all, &count));
    attributes_set_array(&self->attributes, name, ATTRIBUTE_REAL, all, count);
    free(all);
    return DBAR_OK;
}

static dbar_code add_statistics(output_file *self)
{
    run *work = self->work;
    dbar_report *report = &self->report;
    attributes *list = &self->attributes;
    run_switch(work, ACTIVITY_WRITING);
    for (int doing = 0; doing < ACTIVITY_COUNT; doing++)
        TRY(add_by_rank(self, timing_names[doing], work->seconds[doing]));
    TRY(add_by_rank(self, "time_saving", work->saving_seconds));
    TRY(add_by_rank(self, "peak_memory", system_peak_memory()));
    memcpy(report->solves_by_method, work->solves, sizeof work->solves);
    team_sum(&work->ranks, report->values_by_status, DBAR_CODES);
    team_sum(&work->ranks, report->values_by_method, DBAR_CODES);
    team_sum(&work->ranks, report->solves_by_method, DBAR_CODES);
    team_max(&work->ranks, &report->largest_error, 1);
    attributes_set_number(list, "time_total", ATTRIBUTE_REAL, work->since - work->started);
    attributes_set_number(list, "ranks", ATTRIBUTE_INTEGER, work->ranks.size);
    attributes_set_array(list, "solves_by_method", ATTRIBUTE_INTEGER, report->solves_by_method, METHOD_COUNT);
    attributes_set_number(list, "solves_resumed", ATTRIBUTE_INTEGER, report->solves_resumed);
    attributes_set_text(list, "identity", self->id.text);
    return DBAR_OK;
}

static void finish_dry_run(output_file *self)
{
    dbar_report *report = &self->report;
    report->core_seconds += self->work->seconds[ACTIVITY_SETUP] * self->work->ranks.size;
    report->file_bytes = table_bytes(&self->layout);
    report->journal_bytes = report->solves * sizeof(journal_entry);
    team_broadcast(&self->work->ranks, 0, report, sizeof *report);
}

dbar_code output_finish(output_file *self, const dbar_solution *coefficients)
{
    self->report.values = (double)self->layout.points.count * (double)MAX(1, self->layout.frames);
    run_switch(self->work, ACTIVITY_WRITING);
    if (self->request.dry_run) {
        finish_dry_run(self);
        return DBAR_OK;
    }
    TRY(table_close(&self->writer));
    attributes_set_number(&self->attributes, "rounds", ATTRIBUTE_INTEGER, store_rounds(self->saved));
    store_close(self->saved);
    self->saved = NULL;
    TRY(add_statistics(self));
    dbar_code code = DBAR_OK;
    if (self->work->ranks.rank == 0) {
        code = table_annotate(self->held.draft, &self->attributes, coefficients);
        if (!code)
            code = lock_publish(&self->held, self->request.force);
    }
    return team_agree(&self->work->ranks, code);
}

dbar_code output_close(output_file *self, dbar_code code, dbar_report *report)
{
    table_abandon(&self->writer);
    store_close(self->saved);
    if (code == DBAR_ERROR_INPUT)
        lock_restore_saved_work(&self->held);
    lock_release(&self->held);
    attributes_free(&self->attributes);
    self->report.resumable = code && code != DBAR_ERROR_INPUT && self->locked;
    if (report && self->report.size > 0)
        options_copy(report, &self->report, report->size);
    return code;
}
