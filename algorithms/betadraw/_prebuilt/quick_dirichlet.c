/* A small call of `dirichlet` at one vector of weights, with no Python in it.
 *
 * It makes the choices of `fill_dirichlet` in _auto/choose_dirichlet.py. */
#include "quick.h"

static int is_few(Doubles alpha, int64_t components) {
    int may_be_ones = alpha.data[0] == 1.0 && alpha.data[alpha.length - 1] == 1.0;
    return components <= (may_be_ones ? FEW_ONES : FEW_MIXED);
}

MUST_CHECK static int fill_singly(const ModuleState *state, PyObject *generator, Doubles alpha, int log, Doubles out) {
    Locked locked;
    int64_t valid = 0;
    if (lock_bits(state, generator, &locked) < 0) return -1;
    int status = kernel_few_vectors(state->kernels, locked.bits, alpha, alpha.length, out, log, &valid);
    if (unlock_bits(state, &locked, status) < 0) return -1;
    if (valid) return 0;
    PyErr_SetString(PyExc_ValueError, "alpha was changed while it was in use");
    return -1;
}

MUST_CHECK static int fill_by_gammas(const ModuleState *state, PyObject *generator, Doubles alpha, int64_t kind, int log,
                                     Doubles out) {
    const Kernels *kernels = state->kernels;
    int64_t width = alpha.length, chunk_size = CHUNK / width * width;
    KeyedDraw draw;
    int status;
    if (begin_keyed(state, generator, out.length, 0, &draw) < 0) return -1;
    if (log || kind == BY_LOGS)
        status = kernel_fill_shares_by_logs(kernels, draw.key, alpha, 0, width, chunk_size, 0, out, draw.space, log);
    else if (kind == ONES)
        status = kernel_fill_exponential_shares(kernels, draw.key, width, chunk_size, 0, out, draw.space, 0);
    else
        status = kernel_fill_shares(kernels, draw.key, alpha, 0, width, chunk_size, 0, out, draw.space, 0);
    return end_keyed(&draw, status);
}

/* The axes of the result without its last: those of the size, or else of `out`, or else none. */
MUST_CHECK static int row_axes(PyObject *size, PyObject *out, Axes *axes) {
    if (size != Py_None) return read_size(size, axes);
    if (out == Py_None) return read_axes(0, NULL, axes);
    return read_axes(PyArray_NDIM((PyArrayObject *)out) - 1, PyArray_DIMS((PyArrayObject *)out), axes);
}

/* 1 with a result, 0 for a call that is left to Python, and -1 after an error. */
MUST_CHECK static int draw(const ModuleState *state, PyObject *generator, Parameter *weights, PyObject *size,
                           const Options *options, PyObject **result) {
    Doubles alpha = values_of(weights);
    Axes axes;
    Output output;
    int64_t kind;
    if (!weights->array || PyArray_NDIM(weights->array) != 1 || overlaps_out(options, alpha)) return 0;
    int read = row_axes(size, options->out, &axes);
    if (read <= 0) return read;
    if (axes.size >= ROWS_FOR_TABLES || !add_axis(&axes, alpha.length) || axes.size > COMPONENTS_FOR_TABLES) return 0;
    if (check_kernel(kernel_survey_weights(state->kernels, alpha, alpha.length, &kind)) < 0) return -1;
    if (kind == NO_VECTOR) return 0;
    if ((read = open_output(options, &axes, &output)) <= 0) return read;
    if (axes.size == 0) return (*result = close_output(&output, 0)) ? 1 : -1;

    int status = is_few(alpha, axes.size) ? fill_singly(state, generator, alpha, options->log, output.values)
                                          : fill_by_gammas(state, generator, alpha, kind, options->log, output.values);
    return (*result = close_output(&output, status)) ? 1 : -1;
}

/* quick_dirichlet(generator, alpha, size[, log, dtype, out]) */
PyObject *quick_dirichlet(PyObject *module, PyObject *const *given, Py_ssize_t count) {
    const ModuleState *state = state_of(module);
    Options options;
    Parameter weights = {NULL, 0.0};
    PyObject *result = NULL;
    int taken = read_options(given, count, 3, &options);
    if (taken > 0) taken = read_parameter(state, given[1], &weights);
    if (taken > 0) taken = draw(state, given[0], &weights, given[2], &options, &result);
    Py_XDECREF((PyObject *)weights.array);
    return taken == 0 ? Py_NewRef(Py_None) : result;
}
