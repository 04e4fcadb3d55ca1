#include "output/file.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/system.h"
#include "table/reader.h"
#include "text/quote.h"

static dbar_code take(output_file *self, const char *path)
{
    TRY(lock_inspect(path, self->force || self->resume));
    TRY(lock_take(path, &self->held));
    TRY(lock_inspect(path,
                     self->force || self->resume)); /* the job that held the lock may have just written it */
    if (lock_has_saved_work(&self->held) && !self->force && !self->resume)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s holds the saved work of an earlier run; continue it with --resume, or discard it "
                    "with --force",
                    quote_name(self->held.folder).text);
    return DBAR_OK;
}

dbar_code output_open(output_file *self, const char *path)
{
    const team *ranks = &self->work->ranks;
    self->held.lock = -1;
    TRY(team_agree(ranks, ranks->rank == 0 ? take(self, path) : DBAR_OK));
    team_broadcast(ranks, 0, &self->held, offsetof(output_lock, lock));
    return DBAR_OK;
}

static dbar_code look_at_output(output_file *self)
{
    if (!self->resume || access(self->held.path, F_OK) != 0)
        return DBAR_OK;
    const char *remedy = "add --force to replace it, or choose another name";
    char what[256];
    snprintf(what, sizeof what, "the existing output %s", quote_name(self->held.path).text);
    table_reader reader;
    dbar_code code = table_open(self->held.path, &reader);
    code = code ? FAIL(code, "%s; %s", dbar_last_error(), remedy)
                : identity_compare(attributes_text(&reader.facts, "identity"), self->id.text, NULL, what,
                                   remedy);
    table_release(&reader);
    self->complete = code == DBAR_OK;
    return self->force ? DBAR_OK : code;
}

dbar_code output_begin(output_file *self)
{
    const team *ranks = &self->work->ranks;
    dbar_code code = DBAR_OK;
    if (ranks->rank == 0) {
        code = look_at_output(self);
        if (!code && !self->complete)
            code = lock_check_space(&self->held, table_bytes(&self->layout));
        if (!code && !self->resume)
            lock_discard_saved_work(&self->held);
    }
    TRY(team_agree(ranks, code));
    team_broadcast(ranks, 0, &self->complete, sizeof self->complete);
    team_broadcast(ranks, 0, &self->id, sizeof self->id);
    code = store_open(self->work, self->held.folder, &self->id, &self->saved);
    if (self->complete) {
        /* A kill may have come between naming the output and clearing up. Another run's work stays. */
        if (!code && ranks->rank == 0)
            lock_discard_saved_work(&self->held);
        return DBAR_OK;
    }
    self->resumed = code ? 0 : store_count(self->saved);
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

void tally_add(tally *counts, size_t count, void *const cells[COLUMN_COUNT])
{
    const uint8_t *status = cells[COLUMN_STATUS], *method = cells[COLUMN_METHOD];
    const double *error = cells[COLUMN_ERROR];
    for (size_t i = 0; i < count; i++) {
        counts->by_status[MIN(status[i], STATUS_COUNT - 1)]++;
        counts->by_method[MIN(method[i], METHOD_COUNT - 1)]++;
        counts->worst_error = MAX(counts->worst_error, error[i]);
    }
}

static dbar_code write_block(output_file *self, size_t frame, uint64_t first, size_t count,
                             void *const cells[COLUMN_COUNT], double complex *points)
{
    const table_layout *layout = &self->layout;
    tally_add(&self->counts, count, cells);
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
    for (; !code && first < end; first += block) {
        size_t count = MIN(block, end - first);
        code = fill(data, first, count, cells);
        if (!code)
            code = write_block(self, frame, first, count, cells, points);
    }
    for (int c = 0; c < COLUMN_COUNT; c++)
        free(cells[c]);
    free(points);
    run_switch(self->work, ACTIVITY_WAITING);
    code = team_agree(ranks, code);
    run_switch(self->work, ACTIVITY_SETUP);
    return code;
}

static dbar_code sweep_block(void *data, uint64_t first, size_t count, void *const cells[COLUMN_COUNT])
{
    enum { CHUNK = 1 << 15 };
    dbar_value *values = malloc(CHUNK * sizeof *values);
    double complex *main = cells[COLUMN_R] ? cells[COLUMN_R] : cells[COLUMN_Q];
    dbar_code code = values ? DBAR_OK : FAIL_MEMORY();
    for (size_t at = 0; !code && at < count; at += CHUNK) {
        code = sweep_values(data, first + at, MIN(CHUNK, count - at), values);
        for (size_t i = 0; !code && i < MIN(CHUNK, count - at); i++) {
            main[at + i] = values[i].value;
            output_set_cells(cells, at + i, &values[i]);
        }
    }
    free(values);
    return code;
}

dbar_code output_sweep(output_file *self, k_solver *solver, int id, size_t frame)
{
    sweep table;
    dbar_code code = sweep_start(solver, self->saved, id, &self->layout.points, &table);
    if (!code)
        code = sweep_solve(&table);
    if (!code)
        code = output_write(self, frame, sweep_block, &table);
    sweep_free(&table);
    return code;
}

/* One number for each rank. */
static dbar_code add_by_rank(output_file *self, const char *name, double value)
{
    double *all;
    size_t count;
    TRY(team_gather(&self->work->ranks, &value, 1, sizeof value, (void **)&all, &count));
    attributes_set_array(&self->facts, name, ATTRIBUTE_REAL, all, count);
    free(all);
    return DBAR_OK;
}

static dbar_code add_statistics(output_file *self)
{
    static const char *const timings[] = {"time_setup", "time_solving", "time_waiting", "time_writing"};
    run *work = self->work;
    tally *counts = &self->counts;
    run_switch(work, ACTIVITY_WRITING);
    for (int doing = 0; doing < ACTIVITY_COUNT; doing++)
        TRY(add_by_rank(self, timings[doing], work->seconds[doing]));
    TRY(add_by_rank(self, "time_saving", work->saving_seconds));
    TRY(add_by_rank(self, "peak_memory", system_peak_memory()));
    memcpy(counts->solves, work->solves, sizeof work->solves);
    team_sum(&work->ranks, (double *)counts, offsetof(tally, worst_error) / sizeof(double));
    team_max(&work->ranks, &counts->worst_error, 1);
    attributes_set_number(&self->facts, "time_total", ATTRIBUTE_REAL, work->since - work->started);
    attributes_set_number(&self->facts, "ranks", ATTRIBUTE_INTEGER, work->ranks.size);
    attributes_set_array(&self->facts, "solves_by_method", ATTRIBUTE_INTEGER, counts->solves, METHOD_COUNT);
    attributes_set_number(&self->facts, "solves_resumed", ATTRIBUTE_INTEGER, (double)self->resumed);
    attributes_set_text(&self->facts, "identity", self->id.text);
    return DBAR_OK;
}

dbar_code output_finish(output_file *self, const dbar_solution *coefficients)
{
    run_switch(self->work, ACTIVITY_WRITING);
    TRY(table_close(&self->writer));
    attributes_set_number(&self->facts, "rounds", ATTRIBUTE_INTEGER, store_rounds(self->saved));
    store_close(self->saved);
    self->saved = NULL;
    TRY(add_statistics(self));
    dbar_code code = DBAR_OK;
    if (self->work->ranks.rank == 0) {
        code = table_annotate(self->held.draft, &self->facts, coefficients);
        if (!code)
            code = lock_publish(&self->held, self->force);
    }
    return team_agree(&self->work->ranks, code);
}

void output_close(output_file *self)
{
    table_abandon(&self->writer);
    store_close(self->saved);
    lock_release(&self->held);
    attributes_free(&self->facts);
}
