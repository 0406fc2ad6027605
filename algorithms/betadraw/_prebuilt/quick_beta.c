/* The commonest call, at two plain shapes and a plain size, with no Python in it.
 *
 * It gives the values of `fixed_sample` in _auto/choose.py, by the same kernels and the same choice of route.
 * Whatever else it is given, bad shapes included, it leaves to Python. */
#define NO_IMPORT_ARRAY
#include "native.h"

#define REAL(x) {{.real = (x)}, 0}
#define WHOLE(n) {{.whole = (n)}, 0}
#define ARRAY(data, length) {{.pointer = (data)}, (length)}

/* Beyond so many values, other threads may run meanwhile. Letting them costs as much as a dozen values. */
enum { BRIEF = 500 };

static PyObject *bit_generator_name, *capsule_name, *lock_name, *acquire_name, *release_name, *size_name;

int prepare_quick_beta(void) {
    PyObject **names[] = {&bit_generator_name, &capsule_name, &lock_name, &acquire_name, &release_name, &size_name};
    const char *texts[] = {"bit_generator", "capsule", "lock", "acquire", "release", "size"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (!(*names[i] = PyUnicode_InternFromString(texts[i]))) return -1;
    return 0;
}

/* These kernels raise nothing. */
static inline double run(int index, Argument *arguments) {
    double result;
    void *exception;
    kernels[index](&result, &exception, arguments);
    return result;
}

/* Whether it is a plain number, positive and finite. */
static int read_shape(PyObject *given, double *shape) {
    PyTypeObject *type = Py_TYPE(given);
    if (type == &PyFloat_Type || type == &PyDoubleArrType_Type) {
        *shape = PyFloat_AsDouble(given);
    } else if (type == &PyLong_Type || type == &PyInt64ArrType_Type) {
        int overflow; /* it then gives -1 */
        *shape = (double)PyLong_AsLongLongAndOverflow(given, &overflow);
    } else {
        return 0;
    }
    return 0.0 < *shape && *shape < HUGE_VAL;
}

static int call_method(PyObject *owner, PyObject *name) {
    PyObject *result = PyObject_CallMethodObjArgs(owner, name, NULL);
    Py_XDECREF(result);
    return result ? 0 : -1;
}

/* Take the lock of a Generator's bits, and return it. The Generator keeps the bits alive. */
static PyObject *locked(PyObject *generator, bitgen_t **bits) {
    PyObject *owner = PyObject_GetAttr(generator, bit_generator_name);
    if (!owner) return NULL;
    PyObject *capsule = PyObject_GetAttr(owner, capsule_name), *lock = NULL;
    if (capsule && (*bits = PyCapsule_GetPointer(capsule, "BitGenerator"))) lock = PyObject_GetAttr(owner, lock_name);
    Py_XDECREF(capsule);
    Py_DECREF(owner);
    if (lock && call_method(lock, acquire_name) < 0) Py_CLEAR(lock);
    return lock;
}

static int unlock(PyObject *lock) {
    int status = call_method(lock, release_name);
    Py_DECREF(lock);
    return status;
}

static PyObject *one(PyObject *generator, double a, double b) {
    bitgen_t *bits;
    PyObject *lock = locked(generator, &bits);
    if (!lock) return NULL;
    double x = run(KERNEL_one_beta, (Argument[]){ARRAY(bits, 0), REAL(a), REAL(b)});
    return unlock(lock) < 0 ? NULL : PyFloat_FromDouble(x);
}

/* By any route but SINGLY. A positive one is the number of slots of a strip table. */
static int fill_from_key(int64_t route, double *key, double a, double b, double *out, int64_t size) {
    int64_t length = route > 0 ? (int64_t)run(KERNEL_table_length, (Argument[]){WHOLE(route)}) : 0;
    double *space = PyMem_Malloc((SPACE + length) * sizeof(double));
    if (!space) return PyErr_NoMemory(), -1;
    PyThreadState *released = size > BRIEF ? PyEval_SaveThread() : NULL;
    if (route == BY_POWERS || route == BY_JOHNK) {
        run(route == BY_POWERS ? KERNEL_fill_powers : KERNEL_fill_johnk,
            (Argument[]){ARRAY(key, KEY_LENGTH), REAL(a), REAL(b), ARRAY(out, size), ARRAY(space, SPACE)});
    } else if (route == BY_GAMMAS) {
        run(KERNEL_fill_ratios, (Argument[]){ARRAY(key, KEY_LENGTH), ARRAY(&a, 1), ARRAY(&b, 1), WHOLE(0), WHOLE(0),
                                             ARRAY(out, size), ARRAY(space, SPACE)});
    } else {
        double *table = space + SPACE;
        run(KERNEL_build_strips, (Argument[]){REAL(a), REAL(b), WHOLE(route), ARRAY(table, length)});
        run(KERNEL_fill_strips, (Argument[]){ARRAY(key, KEY_LENGTH), ARRAY(table, length), WHOLE(length), WHOLE(route),
                                             WHOLE(size), WHOLE(0), ARRAY(out, size), ARRAY(space, SPACE), WHOLE(0)});
    }
    if (released) PyEval_RestoreThread(released);
    PyMem_Free(space);
    return 0;
}

static int fill(PyObject *generator, double a, double b, double *out, int64_t size) {
    int64_t route = (int64_t)run(KERNEL_route, (Argument[]){REAL(a), REAL(b), WHOLE(size)});
    double key[KEY_LENGTH];
    bitgen_t *bits;
    PyObject *lock = locked(generator, &bits);
    if (!lock) return -1;
    if (route == SINGLY)
        run(KERNEL_few_equal_betas, (Argument[]){ARRAY(bits, 0), REAL(a), REAL(b), ARRAY(out, size)});
    else
        draw_key(bits, key);
    if (unlock(lock) < 0) return -1;
    return route == SINGLY ? 0 : fill_from_key(route, key, a, b, out, size);
}

/* A float or an array; or None, if the call is not one of those that it takes. */
static PyObject *draw(PyObject *generator, PyObject *given_a, PyObject *given_b, PyObject *given_size) {
    double a, b;
    int overflow;
    if (!read_shape(given_a, &a) || !read_shape(given_b, &b)) Py_RETURN_NONE;
    if (given_size == Py_None) return one(generator, a, b);
    npy_intp size = PyLong_CheckExact(given_size) ? PyLong_AsLongLongAndOverflow(given_size, &overflow) : -1;
    if (size < 0 || size > CHUNK) Py_RETURN_NONE;
    PyObject *out = PyArray_SimpleNew(1, &size, NPY_DOUBLE);
    if (out && fill(generator, a, b, PyArray_DATA((PyArrayObject *)out), size) < 0) Py_CLEAR(out);
    return out;
}

/* quick_beta(generator, a, b, size) */
PyObject *quick_beta(PyObject *module, PyObject *const *given, Py_ssize_t count) {
    if (count != 4) return PyErr_Format(PyExc_TypeError, "quick_beta takes 4 arguments");
    return draw(given[0], given[1], given[2], given[3]);
}

/* Generator.beta as it is written in Python, and its docstring. */
static PyObject *general_method, *method_doc;

static PyObject *call_general_method(PyObject *self, PyObject *const *given, Py_ssize_t count, PyObject *keywords) {
    PyObject *positional = PyTuple_New(1 + count), *named = keywords ? PyDict_New() : NULL, *result = NULL;
    int failed = !positional || (keywords && !named);
    for (Py_ssize_t i = 0; !failed && i <= count; i++) PyTuple_SetItem(positional, i, Py_NewRef(i ? given[i - 1] : self));
    for (Py_ssize_t i = 0; !failed && keywords && i < PyTuple_Size(keywords); i++)
        failed = PyDict_SetItem(named, PyTuple_GetItem(keywords, i), given[count + i]);
    if (!failed) result = PyObject_Call(general_method, positional, named);
    Py_XDECREF(positional);
    Py_XDECREF(named);
    return result;
}

static PyObject *beta_method(PyObject *self, PyObject *const *given, Py_ssize_t count, PyObject *keywords) {
    int named_size = keywords && count == 2 && PyTuple_Size(keywords) == 1 && PyTuple_GetItem(keywords, 0) == size_name;
    if (named_size || (!keywords && (count == 2 || count == 3))) {
        PyObject *result = draw(self, given[0], given[1], named_size || count == 3 ? given[2] : Py_None);
        if (result != Py_None) return result;
        Py_DECREF(result);
    }
    return call_general_method(self, given, count, keywords);
}

/* as_beta_method(cls, general_method, doc): a method of the class that tries `draw` first. A frame of Python
 * would add half as much again to the time of one draw. */
PyObject *as_beta_method(PyObject *module, PyObject *const *given, Py_ssize_t count) {
    static PyMethodDef method = {"beta", (PyCFunction)(void (*)(void))beta_method, METH_FASTCALL | METH_KEYWORDS};
    if (count != 3 || !PyType_Check(given[0])) return PyErr_Format(PyExc_TypeError, "it takes a class, a method and text");
    if (!(method.ml_doc = PyUnicode_AsUTF8AndSize(given[2], NULL))) return NULL;
    general_method = Py_NewRef(given[1]);
    method_doc = Py_NewRef(given[2]);
    return PyDescr_NewMethod((PyTypeObject *)given[0], &method);
}
