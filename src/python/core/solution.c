/* The CGO solutions at one k. */
#include "python/core/core.h"

#include "base/numeric.h"

#define SOLUTION_CAPSULE "dbar.solution"

enum { POINTS_BETWEEN_LOOKS = 1024 }; /* for signals */

static void destroy(PyObject *capsule)
{
    dbar_solution_destroy(PyCapsule_GetPointer(capsule, SOLUTION_CAPSULE));
}

PyObject *core_wrap_solution(dbar_solution *solution)
{
    PyObject *capsule = PyCapsule_New(solution, SOLUTION_CAPSULE, destroy);
    if (!capsule) {
        dbar_solution_destroy(solution);
        return NULL;
    }
    dbar_value value;
    const double *residuals;
    dbar_solution_value(solution, &value);
    size_t steps = dbar_solution_history(solution, &residuals);
    return Py_BuildValue("NNN", capsule, core_copy(&value, 1, sizeof value),
                         core_copy(residuals, steps, sizeof *residuals));
}

/* Returns all of the first field, then all of the second. */
PyObject *core_fields(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *capsule;
    int psi;
    Py_buffer points;
    if (!PyArg_ParseTuple(arguments, "Opy*", &capsule, &psi, &points))
        return NULL;
    const dbar_solution *solution = PyCapsule_GetPointer(capsule, SOLUTION_CAPSULE);
    const dbar_complex *z = points.buf;
    size_t count = (size_t)points.len / sizeof *z;
    PyObject *fields = solution ? core_array(count, 2 * sizeof *z) : NULL;
    dbar_code code = DBAR_OK;
    for (size_t at = 0; fields && !code && at < count && PyErr_CheckSignals() == 0;
         at += POINTS_BETWEEN_LOOKS) {
        dbar_complex *first = (dbar_complex *)core_items(fields) + at;
        code = (psi ? dbar_solution_psi : dbar_solution_phi)(solution, MIN(count - at, POINTS_BETWEEN_LOOKS),
                                                             z + at, first, first + count);
    }
    PyBuffer_Release(&points);
    return core_result(code, fields);
}

static PyObject *describe_ring(const dbar_solution *solution, size_t index)
{
    dbar_ring ring;
    dbar_code code = dbar_solution_ring(solution, index, &ring);
    if (code)
        return core_raise(code);
    size_t count = ring.modes * ring.degrees;
    return Py_BuildValue("ddnNN", ring.inner, ring.outer, (Py_ssize_t)ring.modes,
                         core_copy(ring.phi1, count, sizeof *ring.phi1),
                         core_copy(ring.phi2, count, sizeof *ring.phi2));
}

PyObject *core_rings(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    const dbar_solution *solution = PyCapsule_GetPointer(capsule, SOLUTION_CAPSULE);
    PyObject *rings = solution ? PyList_New((Py_ssize_t)dbar_solution_ring_count(solution)) : NULL;
    for (Py_ssize_t i = 0; rings && i < PyList_GET_SIZE(rings); i++) {
        PyObject *ring = describe_ring(solution, (size_t)i);
        if (ring)
            PyList_SET_ITEM(rings, i, ring);
        else
            Py_CLEAR(rings);
    }
    return rings;
}
