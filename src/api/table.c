/* A file as a list of arrays. */
#include "api/table.h"

#include <stdlib.h>

#include "base/numeric.h"
#include "base/options.h"

enum { MOST_AXES = 3 };

static const dbar_type cell_types[] = {
    [CELL_COMPLEX] = DBAR_TYPE_COMPLEX, [CELL_REAL] = DBAR_TYPE_REAL, [CELL_BYTE] = DBAR_TYPE_BYTE};

/* A single element, until it is given axes. */
static dbar_array *add_array(dbar_table *table, const char *name, dbar_role role, dbar_type type,
                             const void *data)
{
    size_t size = type == DBAR_TYPE_COMPLEX                          ? sizeof(dbar_complex)
                  : type == DBAR_TYPE_BYTE || type == DBAR_TYPE_TEXT ? 1
                                                                     : sizeof(double);
    dbar_array *added = &table->arrays[table->array_count++];
    *added = (dbar_array){name, role, type, size, .count = 1, .data = data};
    return added;
}

static void append_axis(dbar_array *array, const char *name, uint64_t length)
{
    array->axes[array->rank] = name;
    array->shape[array->rank++] = length;
    array->count *= length;
}

static void append_point_axes(dbar_array *array, const table_layout *layout)
{
    if (table_is_planar(layout)) {
        append_axis(array, table_axis_name(layout, 1), layout->points.rows);
        append_axis(array, table_axis_name(layout, 2), layout->points.columns);
    } else {
        append_axis(array, "point", layout->points.count);
    }
}

static void add_axis(dbar_table *table, const char *name, uint64_t length, const double *coordinates)
{
    append_axis(add_array(table, name, DBAR_ROLE_AXIS, DBAR_TYPE_REAL, coordinates), name, length);
}

static dbar_code add_coordinates(dbar_table *table)
{
    const table_layout *layout = &table->reader.layout;
    const point_set *points = &layout->points;
    append_point_axes(add_array(table, table_axis_name(layout, 0), DBAR_ROLE_POINTS, DBAR_TYPE_COMPLEX, NULL),
                      layout);
    if (table_is_planar(layout)) {
        double *coordinates = table->coordinates = malloc((points->rows + points->columns) * sizeof(double));
        if (!coordinates)
            return FAIL_MEMORY();
        for (uint64_t i = 0; i < points->rows; i++)
            coordinates[i] = points_row_coordinate(points, i);
        for (uint64_t i = 0; i < points->columns; i++)
            coordinates[points->rows + i] = points_column_coordinate(points, i);
        add_axis(table, table_axis_name(layout, 1), points->rows, coordinates);
        add_axis(table, table_axis_name(layout, 2), points->columns, coordinates + points->rows);
    }
    if (layout->frames > 0)
        add_axis(table, "t", layout->frames, layout->times);
    return DBAR_OK;
}

static void add_column(dbar_table *table, const column_format *format)
{
    const table_layout *layout = &table->reader.layout;
    dbar_array *added = add_array(table, format->name, DBAR_ROLE_VALUES, cell_types[format->type], NULL);
    if (layout->frames > 0)
        append_axis(added, "t", layout->frames);
    append_point_axes(added, layout);
}

static void add_ring(dbar_table *table, const stored_ring *ring)
{
    for (int i = 0; i < 2; i++)
        add_array(table, ring->radius[i].name, DBAR_ROLE_COEFFICIENTS, DBAR_TYPE_REAL,
                  &ring->radius[i].value);
    for (int i = 0; i < 2; i++) {
        dbar_array *added =
            add_array(table, ring->field[i].name, DBAR_ROLE_COEFFICIENTS, DBAR_TYPE_COMPLEX, NULL);
        append_axis(added, "mode", ring->field[i].modes);
        append_axis(added, "degree", ring->field[i].degrees);
    }
}

static void add_attribute(dbar_table *table, const attribute *item)
{
    static const dbar_type types[] = {[ATTRIBUTE_TEXT] = DBAR_TYPE_TEXT,
                                      [ATTRIBUTE_INTEGER] = DBAR_TYPE_INTEGER,
                                      [ATTRIBUTE_REAL] = DBAR_TYPE_REAL,
                                      [ATTRIBUTE_COMPLEX] = DBAR_TYPE_COMPLEX};
    dbar_array *added = add_array(table, item->name, DBAR_ROLE_ATTRIBUTE, types[item->type], item->data);
    if (item->type == ATTRIBUTE_TEXT)
        append_axis(added, NULL, strlen(item->data) + 1);
    else if (!item->scalar)
        append_axis(added, NULL, item->count * sizeof(double) / added->element_size);
}

static dbar_points public_points(const table_reader *reader)
{
    static const dbar_points_kind kinds[] = {[POINTS_LIST] = DBAR_POINTS_LIST,
                                             [POINTS_LINE] = DBAR_POINTS_LINE,
                                             [POINTS_GRID] = DBAR_POINTS_GRID,
                                             [POINTS_POLAR] = DBAR_POINTS_POLAR};
    const point_set *set = &reader->layout.points;
    dbar_points points = {sizeof points, kinds[set->kind], set->rows, set->columns,
                          set->extent,   set->from,        set->to};
    double shard = attributes_number(&reader->facts, "shard", 0);
    double shards = attributes_number(&reader->facts, "shard", 1);
    if (shard >= 0 && shard < shards && shards <= (double)POINTS_MAX_COUNT) {
        points.shard = (uint64_t)shard;
        points.shards = (uint64_t)shards;
    }
    return points;
}

static dbar_code list_arrays(dbar_table *table)
{
    const table_reader *reader = &table->reader;
    size_t rings;
    TRY(table_read_rings(reader, &table->rings, &rings));
    table->arrays =
        calloc(1 + MOST_AXES + COLUMN_COUNT + RING_MEMBERS * rings + reader->facts.count, sizeof(dbar_array));
    if (!table->arrays)
        return FAIL_MEMORY();
    TRY(add_coordinates(table));
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (reader->layout.has[c])
            add_column(table, &column_formats[c]);
    for (size_t i = 0; i < rings; i++)
        add_ring(table, &table->rings[i]);
    for (size_t i = 0; i < reader->facts.count; i++)
        add_attribute(table, &reader->facts.item[i]);
    return DBAR_OK;
}

dbar_code dbar_table_open(const char *path, dbar_table **table)
{
    REQUIRE(table);
    *table = NULL;
    REQUIRE(path);
    dbar_table *opened = calloc(1, sizeof *opened);
    if (!opened)
        return FAIL_MEMORY();
    opened->path = strdup(path);
    dbar_code code = opened->path ? table_open(opened->path, &opened->reader) : FAIL_MEMORY();
    if (!code)
        code = list_arrays(opened);
    if (code) {
        dbar_table_close(opened);
        return code;
    }
    opened->points = public_points(&opened->reader);
    *table = opened;
    return DBAR_OK;
}

void dbar_table_close(dbar_table *table)
{
    if (!table)
        return;
    table_release(&table->reader);
    free(table->arrays);
    free(table->rings);
    free(table->coordinates);
    free(table->path);
    free(table);
}

const dbar_points *dbar_table_points(const dbar_table *table)
{
    return table ? &table->points : NULL;
}

const dbar_array *dbar_table_array(const dbar_table *table, size_t index)
{
    return table && index < table->array_count ? &table->arrays[index] : NULL;
}

static const dbar_array *find(const dbar_table *table, const char *name, bool is_attribute)
{
    const dbar_array *array;
    for (size_t i = 0; name && (array = dbar_table_array(table, i)); i++)
        if ((array->role == DBAR_ROLE_ATTRIBUTE) == is_attribute && strcmp(array->name, name) == 0)
            return array;
    return NULL;
}

const dbar_array *dbar_table_dataset(const dbar_table *table, const char *name)
{
    return find(table, name, false);
}

const dbar_array *dbar_table_attribute(const dbar_table *table, const char *name)
{
    return find(table, name, true);
}

static bool owns(const dbar_table *table, const dbar_array *array)
{
    for (size_t i = 0; i < table->array_count; i++)
        if (array == &table->arrays[i])
            return true;
    return false;
}

dbar_code dbar_table_read(const dbar_table *table, const dbar_array *array, uint64_t first, size_t count,
                          void *elements)
{
    REQUIRE(table && array && (count == 0 || elements));
    if (!owns(table, array))
        return FAIL(DBAR_ERROR_INPUT, "the array is not one that this table returned");
    if (first > array->count || count > array->count - first)
        return FAIL(DBAR_ERROR_INPUT, "cannot read %zu elements from index %.0f of an array that has %.0f",
                    count, (double)first, (double)array->count);
    if (count == 0)
        return DBAR_OK;
    if (array->data) {
        memcpy(elements, (const char *)array->data + first * array->element_size,
               count * array->element_size);
        return DBAR_OK;
    }
    if (array->role == DBAR_ROLE_POINTS)
        return table_read_points(&table->reader, first, count, elements);
    cell_type type = array->type == DBAR_TYPE_COMPLEX ? CELL_COMPLEX
                     : array->type == DBAR_TYPE_REAL  ? CELL_REAL
                                                      : CELL_BYTE;
    return table_read_dataset(&table->reader, array->name, type, first, count, elements);
}
