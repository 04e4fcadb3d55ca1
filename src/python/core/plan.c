/* Plans, and the long calls on them, during which other threads run and signals are heard. */
#include "python/core/core.h"

#include <stdbool.h>

#include "base/numeric.h"
#include "base/system.h"
#include "dbar_mpi.h"

#define PLAN_CAPSULE "dbar.plan"

/* Taking the interpreter's lock from a busy thread costs milliseconds, so it is done seldom. */
static const double seconds_between_looks = 0.05;

typedef struct held_plan {
    dbar_plan *plan;
    bool uses_mpi;
    PyThreadState *thread; /* while the lock is given up */
    double next_look;
    bool interrupted;
} held_plan;

/* Calls that use MPI and PETSc keep the lock, since neither may be entered by two threads. */
static void leave_python(held_plan *held)
{
    held->thread = held->uses_mpi ? NULL : PyEval_SaveThread();
}

static void enter_python(held_plan *held)
{
    if (held->thread)
        PyEval_RestoreThread(held->thread);
    held->thread = NULL;
}

static void begin_call(held_plan *held)
{
    held->interrupted = false;
    leave_python(held);
}

/* Returns false with an exception set. */
static bool log_warning(const char *text)
{
    PyObject *logging = PyImport_ImportModule("logging");
    PyObject *logger = logging ? PyObject_CallMethod(logging, "getLogger", "s", "dbar") : NULL;
    PyObject *done = logger ? PyObject_CallMethod(logger, "warning", "ss", "dbar: %s", text) : NULL;
    bool logged = done != NULL;
    Py_XDECREF(done);
    Py_XDECREF(logger);
    Py_XDECREF(logging);
    return logged;
}

/* A handler's exception, such as KeyboardInterrupt, stays set until the call returns. */
static int look_for_signals(void *data, double Py_UNUSED(fraction))
{
    held_plan *held = data;
    const char *notice = held->plan ? dbar_plan_stage(held->plan)->notice : NULL;
    if (!held->interrupted && (notice || system_seconds() >= held->next_look)) {
        enter_python(held);
        held->interrupted = PyErr_CheckSignals() < 0 || (notice && !log_warning(notice));
        leave_python(held);
        held->next_look = system_seconds() + seconds_between_looks;
    }
    return held->interrupted;
}

static void release(held_plan *held)
{
    dbar_plan_destroy(held->plan);
    PyMem_Free(held);
}

static void destroy(PyObject *capsule)
{
    release(PyCapsule_GetPointer(capsule, PLAN_CAPSULE));
}

/* A converter for PyArg_ParseTuple. */
static int read_plan(PyObject *capsule, void *into)
{
    return (*(held_plan **)into = PyCapsule_GetPointer(capsule, PLAN_CAPSULE)) != NULL;
}

static void end_mpi(void)
{
    int ended;
    MPI_Finalized(&ended);
    if (!ended)
        MPI_Finalize();
}

/* Starts MPI unless somebody has. No plan spans ranks here, so it need not meet a launcher's other tasks. */
static dbar_code start_mpi(void)
{
    int started;
    MPI_Initialized(&started);
    dbar_code code = dbar_mpi_start_alone();
    if (!code && !started)
        Py_AtExit(end_mpi);
    return code;
}

static dbar_code create(held_plan *held, const dbar_potential *potential, const dbar_options *options)
{
    held->uses_mpi = options->method == DBAR_METHOD_FUNDAMENTAL || options->method == DBAR_METHOD_DIRECT;
    if (!held->uses_mpi)
        return dbar_plan_create(potential, options, &held->plan);
    dbar_code code = start_mpi();
    return code ? code : dbar_plan_create_mpi(MPI_COMM_SELF, potential, options, &held->plan);
}

PyObject *core_plan(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    dbar_options options = DBAR_OPTIONS_INIT;
    PyObject *source;
    if (!PyArg_ParseTuple(arguments, "Odipii", &source, &options.tol, &options.method, &options.interpolate,
                          &options.nr, &options.nphi))
        return NULL;
    const dbar_potential *potential = PyCapsule_GetPointer(source, POTENTIAL_CAPSULE);
    if (!potential)
        return NULL;
    held_plan *held = PyMem_Calloc(1, sizeof *held);
    if (!held)
        return PyErr_NoMemory();
    options.progress = look_for_signals;
    options.progress_data = held;
    dbar_code code = create(held, potential, &options);
    PyObject *capsule = code ? core_raise(code) : PyCapsule_New(held, PLAN_CAPSULE, destroy);
    if (!capsule)
        release(held);
    return capsule;
}

PyObject *core_transform(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_plan *held;
    int inverse;
    Py_buffer points;
    if (!PyArg_ParseTuple(arguments, "O&py*", read_plan, &held, &inverse, &points))
        return NULL;
    size_t count = (size_t)points.len / sizeof(dbar_complex);
    PyObject *values = core_array(count, sizeof(dbar_value));
    if (values) {
        dbar_value *items = core_items(values);
        begin_call(held);
        dbar_code code = (inverse ? dbar_invert : dbar_reflection)(held->plan, count, points.buf, items);
        enter_python(held);
        values = core_result(code, values);
    }
    PyBuffer_Release(&points);
    return values;
}

PyObject *core_evolve(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_plan *held;
    dbar_evolution evolution = DBAR_EVOLUTION_INIT;
    int insist;
    Py_buffer times, points;
    if (!PyArg_ParseTuple(arguments, "O&y*y*dp", read_plan, &held, &times, &points, &evolution.kcut, &insist))
        return NULL;
    evolution.times = times.buf;
    evolution.time_count = (size_t)times.len / sizeof(double);
    evolution.insist = insist;
    size_t count = (size_t)points.len / sizeof(dbar_complex);
    PyObject *values = core_array(count, evolution.time_count * sizeof(dbar_value));
    if (values) {
        dbar_value *items = core_items(values);
        begin_call(held);
        dbar_code code = dbar_evolve(held->plan, &evolution, count, points.buf, items);
        enter_python(held);
        values = core_result(code, values);
    }
    PyBuffer_Release(&times);
    PyBuffer_Release(&points);
    return values;
}

PyObject *core_evolution_radius_tol(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    double tol;
    return PyArg_ParseTuple(arguments, "d", &tol) ? PyFloat_FromDouble(dbar_evolution_radius_tol(tol)) : NULL;
}

PyObject *core_solve(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_plan *held;
    Py_complex k;
    if (!PyArg_ParseTuple(arguments, "O&D", read_plan, &held, &k))
        return NULL;
    dbar_complex point = CMPLX(k.real, k.imag);
    dbar_solution *solution = NULL;
    begin_call(held);
    dbar_code code = dbar_solve(held->plan, &point, &solution);
    enter_python(held);
    return core_result(code, code ? NULL : core_wrap_solution(solution));
}

PyObject *core_exceptional_points(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    held_plan *held;
    double kmax;
    if (!PyArg_ParseTuple(arguments, "O&d", read_plan, &held, &kmax))
        return NULL;
    /* Too little room means searching again, so the first guess is generous. */
    for (size_t count = 1 << 16;;) {
        size_t capacity = count;
        PyObject *points = core_array(capacity, sizeof(dbar_value));
        if (!points)
            return NULL;
        dbar_value *items = core_items(points);
        begin_call(held);
        dbar_code code = dbar_exceptional_points(held->plan, kmax, capacity, items, &count);
        enter_python(held);
        if (!core_result(code, points))
            return NULL;
        PyObject *found = count <= capacity ? core_copy(items, count, sizeof *items) : NULL;
        Py_DECREF(points);
        if (count <= capacity)
            return found;
    }
}
