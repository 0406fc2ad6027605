/* Reading the arguments of a quick call. */
#include "quick.h"

/* Whether NumPy casts it safely to a double. */
static int is_real(int type) {
    return PyTypeNum_ISBOOL(type) || PyTypeNum_ISINTEGER(type) || (PyTypeNum_ISFLOAT(type) && type != NPY_LONGDOUBLE);
}

/* The type of one of NumPy's scalars, or NPY_NOTYPE for anything else. */
MUST_CHECK static int scalar_type(PyObject *given) {
    if (!PyArray_CheckAnyScalarExact(given)) return NPY_NOTYPE;
    PyArray_Descr *dtype = PyArray_DescrFromScalar(given);
    if (!dtype) return -1;
    int type = dtype->type_num;
    Py_DECREF((PyObject *)dtype);
    return type;
}

MUST_CHECK static int read_int(PyObject *given, long long *value) {
    int overflow;
    *value = PyLong_AsLongLongAndOverflow(given, &overflow);
    return *value == -1 && PyErr_Occurred() ? -1 : !overflow;
}

/* Only exact types are read, so no code runs that could change a list while its items are borrowed. */
MUST_CHECK static int read_number(PyObject *given, double *value) {
    if (PyLong_CheckExact(given) || PyBool_Check(given)) {
        long long whole;
        int read = read_int(given, &whole);
        *value = (double)whole;
        return read;
    }
    if (!PyFloat_CheckExact(given) && !Py_IS_TYPE(given, &PyDoubleArrType_Type)) {
        int type = scalar_type(given);
        if (type < 0) return -1;
        if (!is_real(type)) return 0;
    }
    *value = PyFloat_AsDouble(given);
    return *value == -1.0 && PyErr_Occurred() ? -1 : 1;
}

static int is_sequence(PyObject *given) { return PyTuple_CheckExact(given) || PyList_CheckExact(given); }

/* A borrowed item of a tuple or a list. */
static PyObject *item_of(PyObject *sequence, Py_ssize_t index) {
    return PyTuple_CheckExact(sequence) ? PyTuple_GetItem(sequence, index) : PyList_GetItem(sequence, index);
}

MUST_CHECK static int read_sequence(PyObject *given, Parameter *parameter) {
    npy_intp length = Py_SIZE(given);
    if (length == 0 || length > CHUNK) return 0;
    if (!(parameter->array = (PyArrayObject *)PyArray_SimpleNew(1, &length, NPY_DOUBLE))) return -1;
    double *values = PyArray_DATA(parameter->array);
    int read = 1;
    for (npy_intp i = 0; read > 0 && i < length; i++) {
        PyObject *item = item_of(given, i);
        read = item ? read_number(item, &values[i]) : -1;
    }
    return read;
}

/* Whether it is of exactly this class. A program that holds one has imported its module. */
MUST_CHECK static int is_of_class(PyObject *given, PyObject *module_name, PyObject *class_name) {
    PyObject *module = PyDict_GetItemWithError(PyImport_GetModuleDict(), module_name);
    if (!module || !PyModule_Check(module)) return PyErr_Occurred() ? -1 : 0;
    PyObject *found = PyDict_GetItemWithError(PyModule_GetDict(module), class_name);
    if (!found) return PyErr_Occurred() ? -1 : 0;
    return found == (PyObject *)Py_TYPE(given);
}

/* A Fraction, a Decimal, or an instance of a subclass of float or int. */
MUST_CHECK static int read_other_number(const ModuleState *state, PyObject *given, double *value) {
    int known = PyFloat_Check(given) || PyLong_Check(given);
    if (!known) known = is_of_class(given, state->names[NAME_FRACTIONS], state->names[NAME_FRACTION]);
    if (!known) known = is_of_class(given, state->names[NAME_DECIMALS], state->names[NAME_DECIMAL]);
    if (known <= 0) return known;
    if ((*value = PyFloat_AsDouble(given)) != -1.0 || !PyErr_Occurred()) return 1;
    if (!PyErr_ExceptionMatches(PyExc_Exception)) return -1;
    PyErr_Clear(); /* the general path refuses it, each caller in its own way */
    return 0;
}

MUST_CHECK static int read_array(PyArrayObject *given, Parameter *parameter) {
    npy_intp size = PyArray_SIZE(given);
    if (!is_real(PyArray_TYPE(given)) || size == 0 || size > CHUNK) return 0;
    if (PyArray_TYPE(given) == NPY_DOUBLE && PyArray_ISCARRAY_RO(given)) {
        parameter->array = (PyArrayObject *)Py_NewRef((PyObject *)given);
        return 1;
    }
    if (PyArray_NDIM(given) == 0) { /* a cast would cost more than the draw */
        PyObject *item = PyArray_GETITEM(given, PyArray_DATA(given));
        int read = item ? read_number(item, &parameter->number) : -1;
        Py_XDECREF(item);
        return read;
    }
    parameter->array = (PyArrayObject *)PyArray_FROM_OTF((PyObject *)given, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY);
    return parameter->array ? 1 : -1;
}

/* A real number, a flat list or tuple of them, or an array of them. */
int read_parameter(const ModuleState *state, PyObject *given, Parameter *parameter) {
    if (PyArray_CheckExact(given)) return read_array((PyArrayObject *)given, parameter);
    if (is_sequence(given)) return read_sequence(given, parameter);
    int read = read_number(given, &parameter->number);
    return read ? read : read_other_number(state, given, &parameter->number);
}

/* 0 if the array would be too large for a quick call. */
int add_axis(Axes *axes, npy_intp length) {
    if (axes->count == MOST_AXES || length < 0 || length > CHUNK || length * axes->size > CHUNK) return 0;
    axes->lengths[axes->count++] = length;
    axes->size *= length;
    return 1;
}

int read_axes(int count, const npy_intp *lengths, Axes *axes) {
    axes->count = 0;
    axes->size = 1;
    for (int axis = 0; axis < count; axis++)
        if (!add_axis(axes, lengths[axis])) return 0;
    return 1;
}

MUST_CHECK static int read_length(PyObject *given, Axes *axes) {
    if (!PyLong_CheckExact(given)) {
        int type = scalar_type(given);
        if (type < 0) return -1;
        if (!PyTypeNum_ISINTEGER(type)) return 0;
    }
    long long length;
    int read = read_int(given, &length);
    return read > 0 ? add_axis(axes, (npy_intp)length) : read;
}

MUST_CHECK static int read_lengths(PyArrayObject *given, Axes *axes) {
    int read = PyArray_ISINTEGER(given) && PyArray_NDIM(given) <= 1 && PyArray_IS_C_CONTIGUOUS(given);
    for (npy_intp i = 0; read > 0 && i < PyArray_SIZE(given); i++) {
        PyObject *item = PyArray_GETITEM(given, PyArray_BYTES(given) + i * PyArray_ITEMSIZE(given));
        read = item ? read_length(item, axes) : -1;
        Py_XDECREF(item);
    }
    return read;
}

/* A whole number, or a list, tuple or array of them. */
int read_size(PyObject *given, Axes *axes) {
    int read = read_axes(0, NULL, axes);
    if (PyArray_CheckExact(given)) return read_lengths((PyArrayObject *)given, axes);
    if (!is_sequence(given)) return read_length(given, axes);
    for (Py_ssize_t i = 0; read > 0 && i < Py_SIZE(given); i++) {
        PyObject *item = item_of(given, i);
        read = item ? read_length(item, axes) : -1;
    }
    return read;
}

/* After the required arguments, a call has either nothing, or log, dtype and out. */
int read_options(PyObject *const *given, Py_ssize_t count, Py_ssize_t required, Options *options) {
    if (count == required) {
        *options = (Options){0, (PyObject *)&PyDoubleArrType_Type, Py_None};
        return 1;
    }
    if (count != required + 3) {
        PyErr_Format(PyExc_TypeError, "a quick call takes %zd or %zd arguments, not %zd", required, required + 3, count);
        return -1;
    }
    PyObject *log = given[required], *dtype = given[required + 1], *out = given[required + 2];
    *options = (Options){log == Py_True, dtype, out};
    return PyBool_Check(log) && (out == Py_None || PyArray_CheckExact(out));
}
