/* A small call of `beta`, with no Python in it. It makes the choices of `fill_beta` in _auto/choose.py. */
#include "quick.h"

#include <math.h>

static int all_valid(Doubles shapes) {
    int valid = 1;
    for (int64_t i = 0; i < shapes.length; i++) valid &= (0.0 < shapes.data[i]) & (shapes.data[i] < HUGE_VAL);
    return valid;
}

/* The shapes were checked, so a kernel refuses them only if another thread has written to them since. */
MUST_CHECK static int check_still_valid(int64_t valid) {
    if (valid) return 0;
    PyErr_SetString(PyExc_ValueError, "a and b must be positive and finite");
    return -1;
}

static PyObject *draw_one(const ModuleState *state, PyObject *generator, double a, double b) {
    Locked locked;
    double x = 0.0;
    if (lock_bits(state, generator, &locked) < 0) return NULL;
    if (unlock_bits(state, &locked, kernel_one_beta(state->kernels, locked.bits, a, b, &x)) < 0) return NULL;
    return PyFloat_FromDouble(x);
}

/* By gammas, at shapes that are repeated end to end. */
MUST_CHECK static int fill_varying(const ModuleState *state, PyObject *generator, Doubles a, Doubles b, int log,
                                   Doubles out) {
    const Kernels *kernels = state->kernels;
    int64_t valid = 0;
    if (out.length <= (log ? FEW_LOGS : FEW_MIXED)) {
        Locked locked;
        if (lock_bits(state, generator, &locked) < 0) return -1;
        if (unlock_bits(state, &locked, kernel_few_betas(kernels, locked.bits, a, b, out, log, &valid)) < 0) return -1;
    } else {
        KeyedDraw draw;
        if (begin_keyed(state, generator, out.length, 0, &draw) < 0) return -1;
        int status = log ? kernel_fill_log_ratios(kernels, draw.key, a, b, 0, 0, out, draw.space, &valid)
                         : kernel_fill_ratios(kernels, draw.key, a, b, 0, 0, out, draw.space, &valid);
        if (end_keyed(&draw, status) < 0) return -1;
    }
    return check_still_valid(valid);
}

/* A kernel's status. A positive route is the number of slots of a strip table. */
MUST_CHECK static int run_route(const Kernels *kernels, int64_t route, const KeyedDraw *draw, double a, double b,
                                Doubles out, int64_t *valid) {
    Doubles key = draw->key, space = draw->space, table = draw->table;
    if (route == BY_POWERS) return kernel_fill_powers(kernels, key, a, b, out, space);
    if (route == BY_JOHNK) return kernel_fill_johnk(kernels, key, a, b, out, space);
    if (route == BY_GAMMAS)
        return kernel_fill_ratios(kernels, key, (Doubles){&a, 1}, (Doubles){&b, 1}, 0, 0, out, space, valid);
    int status = kernel_build_strips(kernels, a, b, route, table);
    return status ? status : kernel_fill_strips(kernels, key, table, table.length, route, out.length, 0, out, space, 0);
}

MUST_CHECK static int fill_fixed(const ModuleState *state, PyObject *generator, double a, double b, Doubles out) {
    const Kernels *kernels = state->kernels;
    int64_t route, table_length = 0, valid = 1;
    if (check_kernel(kernel_route(kernels, a, b, out.length, &route)) < 0) return -1;
    if (route == SINGLY) {
        Locked locked;
        if (lock_bits(state, generator, &locked) < 0) return -1;
        if (unlock_bits(state, &locked, kernel_few_equal_betas(kernels, locked.bits, a, b, out, &valid)) < 0) return -1;
    } else {
        KeyedDraw draw;
        if (route > 0 && check_kernel(kernel_table_length(kernels, route, &table_length)) < 0) return -1;
        if (begin_keyed(state, generator, out.length, table_length, &draw) < 0) return -1;
        if (end_keyed(&draw, run_route(kernels, route, &draw, a, b, out, &valid)) < 0) return -1;
    }
    return check_still_valid(valid);
}

static int axis_count(const Parameter *shapes) { return shapes->array ? PyArray_NDIM(shapes->array) : 0; }

/* The length of an axis, where the last is at place 1. Before the first axis it is 1, as in broadcasting. */
static npy_intp length_from_end(const Parameter *shapes, int place) {
    int count = axis_count(shapes);
    return place <= count ? PyArray_DIM(shapes->array, count - place) : 1;
}

/* The axes of the result: those of the size, or else of `out`, or else the longest of the two shapes'. */
MUST_CHECK static int result_axes(const Parameter *a, const Parameter *b, PyObject *size, PyObject *out, Axes *axes) {
    if (size != Py_None) return read_size(size, axes);
    if (out != Py_None) return read_axes(PyArray_NDIM((PyArrayObject *)out), PyArray_DIMS((PyArrayObject *)out), axes);
    int read = read_axes(0, NULL, axes);
    for (int place = Py_MAX(axis_count(a), axis_count(b)); read && place > 0; place--)
        read = add_axis(axes, Py_MAX(length_from_end(a, place), length_from_end(b, place)));
    return read;
}

/* Broadcast the shapes in a copy, unless repeating them end to end does as much. 0 if they do not broadcast. */
MUST_CHECK static int make_repeating(Parameter *shapes, const Axes *axes) {
    int stretched = 0, repeats = 1;
    if (axis_count(shapes) > axes->count) return 0;
    for (int place = 1; place <= axis_count(shapes); place++) {
        npy_intp length = length_from_end(shapes, place), wanted = axes->lengths[axes->count - place];
        if (length != 1 && length != wanted) return 0;
        if (length != 1 && stretched) repeats = 0;
        if (length != wanted) stretched = 1;
    }
    if (repeats) return 1;
    PyArrayObject *given = shapes->array;
    shapes->array = (PyArrayObject *)PyArray_SimpleNew(axes->count, axes->lengths, NPY_DOUBLE);
    int copied = shapes->array && PyArray_CopyInto(shapes->array, given) == 0;
    Py_DECREF((PyObject *)given);
    return copied ? 1 : -1;
}

/* 1 with a result, 0 for a call that is left to Python, and -1 after an error. */
MUST_CHECK static int draw(const ModuleState *state, PyObject *generator, Parameter *a, Parameter *b, PyObject *size,
                           const Options *options, PyObject **result) {
    Doubles first = values_of(a), second = values_of(b);
    if (!all_valid(first) || !all_valid(second)) return 0;
    int fixed = first.length == 1 && second.length == 1 && !options->log;
    int scalar = size == Py_None && options->out == Py_None && !axis_count(a) && !axis_count(b);
    if (scalar && fixed && options->dtype == (PyObject *)&PyDoubleArrType_Type)
        return (*result = draw_one(state, generator, *first.data, *second.data)) ? 1 : -1;

    Axes axes;
    Output output;
    int read = result_axes(a, b, size, options->out, &axes);
    if (read <= 0) return read;
    int tables_may_pay = axes.size >= DRAWS_A_TABLE * Py_MAX(first.length, second.length);
    if ((tables_may_pay && !fixed) || overlaps_out(options, first) || overlaps_out(options, second)) return 0;
    if ((read = make_repeating(a, &axes)) <= 0 || (read = make_repeating(b, &axes)) <= 0) return read;
    if ((read = open_output(options, &axes, &output)) <= 0) return read;
    if (axes.size == 0) return (*result = close_output(&output, 0)) ? 1 : -1;

    first = values_of(a);
    second = values_of(b);
    int status = fixed ? fill_fixed(state, generator, *first.data, *second.data, output.values)
                       : fill_varying(state, generator, first, second, options->log, output.values);
    *result = close_output(&output, status);
    if (*result && scalar) { /* a float for float64, and NumPy's scalar for float32 */
        PyArrayObject *array = (PyArrayObject *)*result;
        *result = PyArray_TYPE(array) == NPY_DOUBLE ? PyFloat_FromDouble(*(double *)PyArray_DATA(array))
                                                    : PyArray_ToScalar(PyArray_DATA(array), array);
        Py_DECREF((PyObject *)array);
    }
    return *result ? 1 : -1;
}

/* quick_beta(generator, a, b, size[, log, dtype, out]) */
PyObject *quick_beta(PyObject *module, PyObject *const *given, Py_ssize_t count) {
    const ModuleState *state = state_of(module);
    Options options;
    Parameter a = {NULL, 0.0}, b = {NULL, 0.0};
    PyObject *result = NULL;
    int taken = read_options(given, count, 4, &options);
    if (taken > 0) taken = read_parameter(state, given[1], &a);
    if (taken > 0) taken = read_parameter(state, given[2], &b);
    if (taken > 0) taken = draw(state, given[0], &a, &b, given[3], &options, &result);
    Py_XDECREF((PyObject *)a.array);
    Py_XDECREF((PyObject *)b.array);
    return taken == 0 ? Py_NewRef(Py_None) : result;
}
