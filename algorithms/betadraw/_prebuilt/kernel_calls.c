/* Each kernel as a function of the module, which takes what _auto/entries.py describes. */
#define NO_IMPORT_ARRAY
#include "native.h"

/* Memory for an argument that does not come as an array. */
typedef struct {
    double values[KEY_LENGTH];
} Storage;

MUST_CHECK static int check_count(Py_ssize_t count, Py_ssize_t expected) {
    if (count == expected) return 0;
    PyErr_Format(PyExc_TypeError, "this kernel takes %zd arguments, not %zd", expected, count);
    return -1;
}

MUST_CHECK static int read_real(PyObject *given, double *value) {
    *value = PyFloat_AsDouble(given);
    return *value == -1.0 && PyErr_Occurred() ? -1 : 0;
}

MUST_CHECK static int read_whole(PyObject *given, int64_t *value) {
    *value = PyLong_AsLongLong(given);
    return *value == -1 && PyErr_Occurred() ? -1 : 0;
}

MUST_CHECK static int read_flag(PyObject *given, int *value) { return (*value = PyObject_IsTrue(given)) < 0 ? -1 : 0; }

MUST_CHECK static int read_rng(PyObject *given, bitgen_t **bits) {
    return (*bits = PyCapsule_GetPointer(given, "BitGenerator")) ? 0 : -1;
}

MUST_CHECK static int read_doubles(PyObject *given, Doubles *doubles) {
    PyArrayObject *array = (PyArrayObject *)given;
    if (!PyArray_Check(given) || PyArray_TYPE(array) != NPY_DOUBLE || !PyArray_IS_C_CONTIGUOUS(array) ||
        !PyArray_ISNOTSWAPPED(array)) {
        PyErr_SetString(PyExc_TypeError, "a kernel takes contiguous arrays of doubles");
        return -1;
    }
    *doubles = (Doubles){PyArray_DATA(array), PyArray_SIZE(array)};
    return 0;
}

MUST_CHECK static int read_shapes(PyObject *given, Storage *storage, Doubles *shapes) {
    if (PyArray_Check(given)) return read_doubles(given, shapes);
    *shapes = (Doubles){storage->values, 1};
    return read_real(given, storage->values);
}

MUST_CHECK static int read_key(PyObject *given, Storage *storage, Doubles *key) {
    bitgen_t *bits;
    if (PyArray_Check(given)) return read_doubles(given, key);
    if (read_rng(given, &bits) < 0) return -1;
    draw_key(bits, storage->values);
    *key = (Doubles){storage->values, KEY_LENGTH};
    return 0;
}

/* It comes from the heap, since a thread's stack may be small. The caller frees it. */
MUST_CHECK static int read_scratch(PyObject *given, Doubles *scratch) {
    if (read_whole(given, &scratch->length) < 0) return -1;
    if ((scratch->data = PyMem_New(double, (size_t)scratch->length))) return 0;
    PyErr_NoMemory();
    return -1;
}

#include "kernel_calls.h" /* written by headers.py: a function call_NAME for each kernel */

#define METHOD(name, unused) FAST_METHOD(#name, call_##name),
PyMethodDef kernel_methods[] = {KERNELS(METHOD, _){NULL, NULL, 0, NULL}};
