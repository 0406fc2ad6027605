/* The extension module. Each kernel becomes a function that takes what _auto/entries.py describes. */
#include "native.h"

enum { MOST_ARGUMENTS = 12 };

const Kernel *kernels;

/* The first letter is the kind of the result, and the others those of the arguments, as emit.py spells them. */
#define AS_SIGNATURE(name, letters, nogil) {letters, sizeof(letters) - 2, nogil},
static const struct {
    const char *letters;
    Py_ssize_t count;
    int nogil;
} signatures[] = {KERNELS(AS_SIGNATURE)};

/* Memory for the arguments that do not come as arrays. */
typedef struct {
    double key[KEY_LENGTH], numbers[MOST_ARGUMENTS], *scratch;
} Storage;

/* Fill in one argument. After a fault, a Python exception is set. */
static void convert(char letter, PyObject *given, Argument *argument, double *number, Storage *storage) {
    if ((letter == 'a' || letter == 's' || letter == 'k') && PyArray_Check(given)) {
        PyArrayObject *array = (PyArrayObject *)given;
        if (PyArray_TYPE(array) != NPY_DOUBLE || !PyArray_IS_C_CONTIGUOUS(array))
            PyErr_SetString(PyExc_TypeError, "a kernel takes contiguous arrays of doubles");
        argument->value.pointer = PyArray_DATA(array);
        argument->length = PyArray_SIZE(array);
        return;
    }
    switch (letter) {
    case 'd':
        argument->value.real = PyFloat_AsDouble(given);
        return;
    case 'i':
        argument->value.whole = PyLong_AsLongLong(given);
        return;
    case 'b':
        argument->value.whole = PyObject_IsTrue(given);
        return;
    case 'r':
        argument->value.pointer = PyCapsule_GetPointer(given, "BitGenerator");
        return;
    case 's':
        *number = PyFloat_AsDouble(given);
        *argument = (Argument){{.pointer = number}, 1};
        return;
    case 'k': {
        bitgen_t *bits = PyCapsule_GetPointer(given, "BitGenerator");
        if (bits) draw_key(bits, storage->key);
        *argument = (Argument){{.pointer = storage->key}, KEY_LENGTH};
        return;
    }
    case 'w': /* from the heap, since a thread's stack may be small */
        if ((argument->length = PyLong_AsSsize_t(given)) < 0) return;
        if (!(argument->value.pointer = storage->scratch = PyMem_Malloc(argument->length * sizeof(double))))
            PyErr_NoMemory();
        return;
    default:
        PyErr_SetString(PyExc_TypeError, "a kernel was given no array where it takes one");
    }
}

static PyObject *call(int index, PyObject *const *given, Py_ssize_t count) {
    const char *letters = signatures[index].letters;
    Argument arguments[MOST_ARGUMENTS];
    Storage storage;
    double result;
    void *exception;
    if (count != signatures[index].count) return PyErr_Format(PyExc_TypeError, "a kernel got %zd arguments", count);
    storage.scratch = NULL;
    for (Py_ssize_t i = 0; i < count; i++) {
        convert(letters[i + 1], given[i], &arguments[i], &storage.numbers[i], &storage);
        if (PyErr_Occurred()) {
            PyMem_Free(storage.scratch);
            return NULL;
        }
    }
    PyThreadState *released = signatures[index].nogil ? PyEval_SaveThread() : NULL;
    int32_t status = kernels[index](&result, &exception, arguments);
    if (released) PyEval_RestoreThread(released);
    PyMem_Free(storage.scratch);
    if (status) return PyErr_Format(PyExc_RuntimeError, "a kernel of betadraw failed");
    switch (letters[0]) {
    case 'd':
        return PyFloat_FromDouble(result);
    case 'i':
        return PyLong_FromDouble(result);
    case 'b':
        return PyBool_FromLong(result != 0);
    default:
        Py_RETURN_NONE;
    }
}

#define AS_FUNCTION(name, letters, nogil)                                                     \
    static PyObject *call_##name(PyObject *module, PyObject *const *given, Py_ssize_t count) { \
        return call(KERNEL_##name, given, count);                                             \
    }
KERNELS(AS_FUNCTION)

#define FAST(name, function) {name, (PyCFunction)(void (*)(void))function, METH_FASTCALL, NULL},
#define AS_METHOD(name, letters, nogil) FAST(#name, call_##name)
static PyMethodDef kernel_methods[] = {
    KERNELS(AS_METHOD) FAST("quick_beta", quick_beta) FAST("as_beta_method", as_beta_method){NULL}};

/* Choose an instruction set. Until then the module has no kernels. */
static PyObject *use(PyObject *module, PyObject *name) {
    const Kernel *chosen = kernels_for(name);
    if (!chosen) return PyErr_Format(PyExc_ValueError, "no instruction set %R", name);
    kernels = chosen;
    return PyModule_AddFunctions(module, kernel_methods) < 0 ? NULL : Py_NewRef(Py_None);
}

static PyMethodDef methods[] = {
    {"instruction_sets", instruction_sets, METH_NOARGS, NULL}, {"use", use, METH_O, NULL}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "native", NULL, -1, methods};

PyMODINIT_FUNC PyInit_native(void) {
    if (PyArray_ImportNumPyAPI() < 0 || prepare_quick_beta() < 0) return NULL;
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddStringConstant(module, "SOURCES", SOURCES) < 0) Py_CLEAR(module);
    return module;
}
