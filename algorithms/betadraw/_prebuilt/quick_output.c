/* The array that a quick call returns: a new one or the user's `out`, of float64 or float32. */
#include "quick.h"

/* NPY_DOUBLE, NPY_FLOAT, or NPY_NOTYPE for any other dtype. */
MUST_CHECK static int type_of(PyObject *given) {
    if (given == (PyObject *)&PyDoubleArrType_Type) return NPY_DOUBLE;
    PyArray_Descr *dtype;
    if (PyArray_DescrConverter(given, &dtype) != NPY_SUCCEED) return -1;
    int type = dtype->type_num, native = PyArray_ISNBO(dtype->byteorder);
    Py_DECREF((PyObject *)dtype);
    return native && (type == NPY_DOUBLE || type == NPY_FLOAT) ? type : NPY_NOTYPE;
}

static int can_receive(PyArrayObject *out, int type, const Axes *axes) {
    return PyArray_TYPE(out) == type && PyArray_ISCARRAY(out) && PyArray_NDIM(out) == axes->count &&
           PyArray_CompareLists(PyArray_DIMS(out), axes->lengths, axes->count);
}

/* Whether writing to `out` could change these values. */
int overlaps_out(const Options *options, Doubles values) {
    if (options->out == Py_None) return 0;
    PyArrayObject *out = (PyArrayObject *)options->out;
    uintptr_t start = (uintptr_t)PyArray_DATA(out), end = start + (uintptr_t)PyArray_NBYTES(out);
    return (uintptr_t)values.data < end && start < (uintptr_t)(values.data + values.length);
}

/* If it gives 1, `close_output` must follow. */
int open_output(const Options *options, const Axes *axes, Output *output) {
    int type = type_of(options->dtype);
    if (type < 0) return -1;
    if (type == NPY_NOTYPE) return 0;
    if (options->out != Py_None && !can_receive((PyArrayObject *)options->out, type, axes)) return 0;
    PyObject *array =
        options->out == Py_None ? PyArray_SimpleNew(axes->count, axes->lengths, type) : Py_NewRef(options->out);
    if (!array) return -1;
    output->array = (PyArrayObject *)array;
    output->values.length = axes->size;
    output->values.data = type == NPY_DOUBLE ? PyArray_DATA(output->array) : PyMem_New(double, (size_t)axes->size);
    if (output->values.data) return 1;
    Py_DECREF(array);
    PyErr_NoMemory();
    return -1;
}

/* The array, or NULL if the status of filling it was an error. */
PyObject *close_output(Output *output, int status) {
    if (PyArray_TYPE(output->array) == NPY_FLOAT) {
        float *rounded = PyArray_DATA(output->array);
        for (int64_t i = 0; status == 0 && i < output->values.length; i++) rounded[i] = (float)output->values.data[i];
        PyMem_Free(output->values.data);
    }
    if (status == 0) return (PyObject *)output->array;
    Py_DECREF((PyObject *)output->array);
    return NULL;
}
