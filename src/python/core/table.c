/* Loading a file through the program's own reader, which checks its version and its shapes. */
#include "python/core/core.h"

#include <stdbool.h>

#include "base/numeric.h"
#include "table/reader.h"

/* NumPy's codes for the types. */
static const char *const cell_codes[] = {[CELL_COMPLEX] = "D", [CELL_REAL] = "d", [CELL_BYTE] = "B"};
static const char *const number_codes[] = {
    [ATTRIBUTE_INTEGER] = "q", [ATTRIBUTE_REAL] = "d", [ATTRIBUTE_COMPLEX] = "D"};

/* Takes over the value, which is NULL after a failure. */
static bool put(PyObject *dictionary, const char *name, PyObject *value)
{
    bool done = value && PyDict_SetItemString(dictionary, name, value) == 0;
    Py_XDECREF(value);
    return done;
}

static PyObject *shape_of(const table_layout *layout, size_t frames)
{
    const point_set *points = &layout->points;
    bool planar = table_is_planar(layout);
    PyObject *whole =
        Py_BuildValue("nnn", (Py_ssize_t)frames, (Py_ssize_t)(planar ? points->rows : points->count),
                      (Py_ssize_t)points->columns);
    PyObject *shape = whole ? PyTuple_GetSlice(whole, frames == 0, 2 + planar) : NULL;
    Py_XDECREF(whole);
    return shape;
}

static PyObject *read_column(const table_reader *reader, column which)
{
    const table_layout *layout = &reader->layout;
    cell_type type = column_formats[which].type;
    size_t frames = MAX(1, layout->frames), count = layout->points.count;
    PyObject *cells = core_array(frames * count, cell_size(type));
    for (size_t frame = 0; cells && frame < frames; frame++) {
        char *into = (char *)core_items(cells) + frame * count * cell_size(type);
        cells = core_result(table_read(reader, which, frame, 0, count, into), cells);
    }
    return cells ? Py_BuildValue("NsN", cells, cell_codes[type], shape_of(layout, layout->frames)) : NULL;
}

static PyObject *read_points(const table_reader *reader)
{
    size_t count = reader->layout.points.count;
    PyObject *points = core_array(count, sizeof(dbar_complex));
    if (points)
        points = core_result(table_read_points(reader, 0, count, core_items(points)), points);
    return points ? Py_BuildValue("NsN", points, cell_codes[CELL_COMPLEX], shape_of(&reader->layout, 0))
                  : NULL;
}

static PyObject *as_vector(PyObject *reals)
{
    return Py_BuildValue("Ns(i)", reals, cell_codes[CELL_REAL], -1);
}

static PyObject *read_axis(const point_set *points, uint64_t length,
                           double (*coordinate)(const point_set *, uint64_t))
{
    PyObject *axis = core_array(length, sizeof(double));
    for (uint64_t i = 0; axis && i < length; i++)
        ((double *)core_items(axis))[i] = coordinate(points, i);
    return as_vector(axis);
}

static PyObject *read_datasets(const table_reader *reader)
{
    const table_layout *layout = &reader->layout;
    const point_set *points = &layout->points;
    PyObject *datasets = PyDict_New();
    bool done = datasets && put(datasets, table_axis_name(layout, 0), read_points(reader));
    if (done && table_is_planar(layout))
        done = put(datasets, table_axis_name(layout, 1),
                   read_axis(points, points->rows, points_row_coordinate)) &&
               put(datasets, table_axis_name(layout, 2),
                   read_axis(points, points->columns, points_column_coordinate));
    if (done && layout->frames > 0)
        done = put(datasets, "t", as_vector(core_copy(layout->times, layout->frames, sizeof(double))));
    for (column c = 0; done && c < COLUMN_COUNT; c++)
        done = !layout->has[c] || put(datasets, column_formats[c].name, read_column(reader, c));
    if (!done)
        Py_CLEAR(datasets);
    return datasets;
}

static PyObject *describe_fact(const attribute *fact)
{
    if (fact->type == ATTRIBUTE_TEXT)
        return PyUnicode_DecodeFSDefault(fact->data);
    return Py_BuildValue("NsN", core_copy(fact->data, fact->count, sizeof(double)), number_codes[fact->type],
                         PyBool_FromLong(fact->scalar));
}

static PyObject *read_facts(const attributes *list)
{
    PyObject *facts = PyDict_New();
    for (size_t i = 0; facts && i < list->count; i++)
        if (!put(facts, list->item[i].name, describe_fact(&list->item[i])))
            Py_CLEAR(facts);
    return facts;
}

PyObject *core_load(PyObject *Py_UNUSED(module), PyObject *path)
{
    const char *name;
    if (!PyArg_Parse(path, "y", &name))
        return NULL;
    table_reader reader;
    dbar_code code = table_open(name, &reader);
    PyObject *datasets = code ? core_raise(code) : read_datasets(&reader);
    PyObject *both = datasets ? Py_BuildValue("NN", datasets, read_facts(&reader.facts)) : NULL;
    table_release(&reader);
    return both;
}
