/* Counts, largest values, the Plancherel balance and the timings of a file. */
#include <stdlib.h>

#include "api/table.h"
#include "base/numeric.h"
#include "base/options.h"
#include "table/quadrature.h"

_Static_assert((int)TIMING_COUNT < (int)DBAR_CODES, "NULL follows the last name of a timing");

typedef struct block {
    double complex values[BLOCK_POINTS];
    double error[BLOCK_POINTS], condition[BLOCK_POINTS];
    uint8_t status[BLOCK_POINTS], method[BLOCK_POINTS];
} block;

static dbar_code read_block(const table_reader *reader, size_t frame, uint64_t first, size_t count,
                            block *part)
{
    static const column of_kind[] = {
        [TABLE_REFLECTION] = COLUMN_R, [TABLE_POTENTIAL] = COLUMN_Q, [TABLE_SOLUTION] = COLUMN_PHI1};
    TRY(table_read(reader, of_kind[reader->layout.kind], frame, first, count, part->values));
    TRY(table_read(reader, COLUMN_ERROR, frame, first, count, part->error));
    TRY(table_read(reader, COLUMN_STATUS, frame, first, count, part->status));
    TRY(table_read(reader, COLUMN_METHOD, frame, first, count, part->method));
    return reader->layout.has[COLUMN_CONDITION]
               ? table_read(reader, COLUMN_CONDITION, frame, first, count, part->condition)
               : DBAR_OK;
}

static void add_block(const table_layout *layout, uint64_t first, size_t count, const block *part,
                      dbar_summary *summary)
{
    bool integrates = !isnan(summary->reflection_energy);
    double largest_square = 0, energy = 0;
    for (size_t i = 0; i < count; i++) {
        double square = abs_squared(part->values[i]);
        summary->values_by_status[MIN(part->status[i], DBAR_CODES - 1)]++;
        summary->values_by_method[MIN(part->method[i], DBAR_CODES - 1)]++;
        largest_square = fmax(largest_square, square);
        if (part->error[i] > summary->largest_error || isnan(part->error[i]))
            summary->largest_error = part->error[i];
        if (layout->has[COLUMN_CONDITION])
            summary->largest_condition = fmax(summary->largest_condition, part->condition[i]);
        if (integrates)
            energy += square * quadrature_weight(&layout->points, first + i);
    }
    summary->values += (double)count;
    summary->largest_modulus = fmax(summary->largest_modulus, sqrt(largest_square));
    summary->reflection_energy += energy;
}

static dbar_code add_blocks(const table_reader *reader, block *part, dbar_summary *summary)
{
    const table_layout *layout = &reader->layout;
    uint64_t most = table_block_points(layout);
    for (size_t frame = 0; frame < MAX(1, layout->frames); frame++)
        for (uint64_t first = 0; first < layout->points.count; first += most) {
            size_t count = MIN(most, layout->points.count - first);
            TRY(read_block(reader, frame, first, count, part));
            add_block(layout, first, count, part, summary);
        }
    return DBAR_OK;
}

static void add_timings(const attributes *list, dbar_summary *summary)
{
    summary->seconds = attributes_number(list, "time_total", 0);
    for (int i = 0; i < TIMING_COUNT; i++) {
        const attribute *item = attributes_find(list, timing_names[i]);
        summary->timing_names[i] = timing_names[i];
        for (size_t rank = 0; item && rank < item->count; rank++)
            summary->timing_seconds[i] += ((const double *)item->data)[rank] / (double)item->count;
    }
}

dbar_code dbar_table_summarize(const dbar_table *table, dbar_summary *summary)
{
    REQUIRE(table && summary);
    dbar_summary whole = DBAR_SUMMARY_INIT;
    TRY(options_check_size(summary, sizeof whole));
    const table_reader *reader = &table->reader;
    const table_layout *layout = &reader->layout;
    double energy = attributes_number(&reader->facts, "potential_energy", 0);
    bool focusing = layout->has[COLUMN_CONDITION];
    bool balances = layout->kind == TABLE_REFLECTION && table_is_planar(layout) && !focusing && energy > 0;
    whole.largest_condition = focusing ? 0 : NAN;
    whole.reflection_energy = balances ? 0 : NAN;
    whole.potential_energy = balances ? energy : NAN;
    add_timings(&reader->facts, &whole);
    block *part = malloc(sizeof *part);
    dbar_code code = part ? add_blocks(reader, part, &whole) : FAIL_MEMORY();
    free(part);
    if (!code)
        options_copy(summary, &whole, summary->size);
    return code;
}
