/* Getting tables of R into memory, and the public constructors that do so. */
#include "inverse/reflection_table.h"

#include <stdlib.h>

#include "base/numeric.h"
#include "base/options.h"
#include "base/system.h"
#include "table/reader.h"
#include "text/quote.h"

dbar_code reflection_allocate(const point_set *points, int sigma, reflection *table)
{
    size_t count = points->count;
    *table = (reflection){.sigma = sigma, .energy = NAN};
    if (40.0 * (double)count > system_memory(1))
        return FAIL(DBAR_ERROR_INPUT,
                    "a table of %zu values does not fit in this node's memory; make a coarser one", count);
    table->set = (samples){points->kind == POINTS_POLAR ? SAMPLES_POLAR : SAMPLES_CARTESIAN,
                           points->rows,
                           points->columns,
                           malloc(points->columns * sizeof(double)),
                           malloc(points->rows * sizeof(double)),
                           malloc(count * sizeof(double complex)),
                           0.5 * DBL_EPSILON};
    table->error = malloc(count * sizeof *table->error);
    table->status = malloc(count);
    table->condition = sigma < 0 ? malloc(count * sizeof *table->condition) : NULL;
    if (!table->set.x || !table->set.y || !table->set.values || !table->error || !table->status ||
        (sigma < 0 && !table->condition))
        return FAIL_MEMORY();
    for (size_t i = 0; i < points->columns; i++)
        table->set.x[i] = points_column_coordinate(points, i);
    for (size_t i = 0; i < points->rows; i++)
        table->set.y[i] = points_row_coordinate(points, i);
    return DBAR_OK;
}

void reflection_free(reflection *table)
{
    samples_free(&table->set);
    free(table->error);
    free(table->condition);
    free(table->status);
    free(table->of_q);
    *table = (reflection){0};
}

/* If the rows are to be wider than in the file, each is filled with its first cell. */
static dbar_code read_column(const table_reader *reader, column which, size_t width, void *cells)
{
    const point_set *points = &reader->layout.points;
    size_t size = cell_size(column_formats[which].type);
    TRY(table_read(reader, which, 0, 0, points->count, cells));
    for (size_t i = points->rows * width; width > points->columns && i-- > 0;)
        memmove((char *)cells + i * size, (char *)cells + i / width * points->columns * size, size);
    return DBAR_OK;
}

static dbar_code read_own(const table_reader *reader, reflection *table)
{
    const table_layout *layout = &reader->layout;
    quoted name = quote_name(reader->path);
    if (layout->kind != TABLE_REFLECTION)
        return FAIL(DBAR_ERROR_INPUT, "%s holds a %s, not a table of R; make one with a sweep", name.text,
                    table_kind_name(layout->kind));
    if (!table_is_planar(layout))
        return FAIL(DBAR_ERROR_INPUT,
                    "%s holds a line, a list or a shard, and the inverse needs R on a whole disk; sweep with "
                    "`grid` or `polar`, and merge shards first",
                    name.text);
    point_set points = layout->points;
    if (points.kind == POINTS_POLAR && points.columns < RADIAL_ANGLES &&
        strstr(attributes_text(&reader->facts, "symmetry"), "radial"))
        TRY(points_polar(points.rows, RADIAL_ANGLES, points.extent, &points));
    TRY(reflection_allocate(&points, attributes_number(&reader->facts, "sigma", 0) < 0 ? -1 : 1, table));
    table->energy = attributes_number(&reader->facts, "potential_energy", 0);
    if (!(table->of_q = malloc(sizeof *table->of_q)))
        return FAIL_MEMORY();
    TRY(outline_recall(&reader->facts, points.extent, table->of_q));
    TRY(read_column(reader, COLUMN_R, points.columns, table->set.values));
    TRY(read_column(reader, COLUMN_ERROR, points.columns, table->error));
    TRY(read_column(reader, COLUMN_STATUS, points.columns, table->status));
    return table->condition ? read_column(reader, COLUMN_CONDITION, points.columns, table->condition)
                            : DBAR_OK;
}

static samples_request request_for(const dbar_inverse_options *options)
{
    return (samples_request){.radius = options->kcut,
                             .extent = options->extent,
                             .axes = (dbar_axes)options->axes,
                             .smooth_beyond = true,
                             .periodic = options->periodic != 0};
}

/* A table from dbar sweep, or a user's array. */
static dbar_code read_table(const char *path, const dbar_inverse_options *options, reflection *table)
{
    *table = (reflection){.energy = NAN};
    if (!table_is_ours(path)) {
        samples_request request = request_for(options);
        return samples_read(path, &request, &table->set);
    }
    table_reader reader;
    dbar_code code = table_open(path, &reader);
    code = code ? code : read_own(&reader, table);
    table_release(&reader);
    return code;
}

static dbar_code read_options(const dbar_inverse_options *given, dbar_inverse_options *options)
{
    *options = (dbar_inverse_options)DBAR_INVERSE_OPTIONS_INIT;
    TRY(options_overlay(given, options, sizeof *options));
    REQUIRE(options->axes >= DBAR_AXES_UNSTATED && options->axes <= DBAR_AXES_POLAR);
    REQUIRE(options->tol >= 0);
    if (!isfinite(options->time) || !(options->kcut >= 0) || !(options->extent >= 0) ||
        abs(options->sigma) > 1)
        return FAIL(DBAR_ERROR_INPUT,
                    "the time must be finite, the cut and the extent positive, and sigma 1 or -1");
    return DBAR_OK;
}

static dbar_code consume(dbar_code code, const char *name, double began, reflection *table,
                         const dbar_inverse_options *options, dbar_potential **potential)
{
    code = code ? code : reflection_potential(table, options, potential);
    if (!code)
        potential_add_note(&(*potential)->facts, "%s", table->set.description);
    if (!code && !(table->of_q && table->of_q->present))
        potential_add_note(
            &(*potential)->facts,
            "the table does not record the spectrum of q, so it could not be checked for parts of R that "
            "lie far beyond it or fold onto its points; the estimates count only what the table shows%s",
            isnan(table->energy) ? "" : ", and Plancherel's identity");
    reflection_free(table);
    return potential_finish(code, name, began, potential);
}

dbar_code dbar_potential_from_table(const char *path, const dbar_inverse_options *options,
                                    dbar_potential **potential)
{
    REQUIRE(path && potential);
    *potential = NULL;
    dbar_inverse_options checked;
    reflection table;
    double began = system_seconds();
    TRY(read_options(options, &checked));
    return consume(read_table(path, &checked, &table), path, began, &table, &checked, potential);
}

dbar_code dbar_potential_from_table_samples(const dbar_complex *values, size_t rows, size_t columns,
                                            const dbar_inverse_options *options, dbar_potential **potential)
{
    REQUIRE(values && potential);
    *potential = NULL;
    dbar_inverse_options checked;
    reflection table = {.energy = NAN};
    double began = system_seconds();
    TRY(read_options(options, &checked));
    samples_request request = request_for(&checked);
    return consume(samples_from_array(values, rows, columns, 0, &request, &table.set), "samples", began,
                   &table, &checked, potential);
}
