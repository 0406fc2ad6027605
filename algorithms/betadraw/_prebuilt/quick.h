/* What the two quick calls share. _auto/quick.py says what they promise. */
#ifndef BETADRAW_QUICK_H
#define BETADRAW_QUICK_H

#define NO_IMPORT_ARRAY
#include "native.h"

/* quick_arguments.c: reading what the user gave. */

enum { MOST_AXES = 8 };

/* The lengths of an array's axes, and their product, which is at most CHUNK. */
typedef struct {
    int count;
    npy_intp lengths[MOST_AXES], size;
} Axes;

/* Shapes or weights, as contiguous doubles. It starts with a NULL array, and the caller releases the array. */
typedef struct {
    PyArrayObject *array; /* NULL for a number */
    double number;
} Parameter;

/* The last arguments of a quick call, which may be left out together. The objects are borrowed. */
typedef struct {
    int log;
    PyObject *dtype, *out;
} Options;

MUST_CHECK int read_options(PyObject *const *given, Py_ssize_t count, Py_ssize_t required, Options *options);
MUST_CHECK int read_parameter(const ModuleState *state, PyObject *given, Parameter *parameter);
MUST_CHECK int read_size(PyObject *given, Axes *axes);
MUST_CHECK int read_axes(int count, const npy_intp *lengths, Axes *axes);
MUST_CHECK int add_axis(Axes *axes, npy_intp length);

static inline Doubles values_of(Parameter *parameter) {
    if (!parameter->array) return (Doubles){&parameter->number, 1};
    return (Doubles){PyArray_DATA(parameter->array), PyArray_SIZE(parameter->array)};
}

/* quick_output.c: the array that is returned. */

typedef struct {
    PyArrayObject *array;
    Doubles values; /* where the kernels write: the array's own memory, unless it holds float32 */
} Output;

MUST_CHECK int open_output(const Options *options, const Axes *axes, Output *output);
PyObject *close_output(Output *output, int status);
int overlaps_out(const Options *options, Doubles values);

/* quick_bits.c: drawing from a Generator. */

/* A bit generator whose lock is held. */
typedef struct {
    PyObject *owner, *lock;
    bitgen_t *bits;
} Locked;

MUST_CHECK int lock_bits(const ModuleState *state, PyObject *generator, Locked *locked);
MUST_CHECK int unlock_bits(const ModuleState *state, Locked *locked, int kernel_status);

/* What a kernel needs to draw from a key, while other threads run. */
typedef struct {
    double key_values[KEY_LENGTH];
    Doubles key, space, table;
    PyThreadState *released;
} KeyedDraw;

MUST_CHECK int begin_keyed(const ModuleState *state, PyObject *generator, int64_t size, int64_t table_length,
                           KeyedDraw *draw);
MUST_CHECK int end_keyed(KeyedDraw *draw, int kernel_status);

#endif
