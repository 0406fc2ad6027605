/* What the extension module's files share.
 *
 * A function that returns an int gives -1, with a Python exception set, after an error. One that reads an argument
 * of a quick call gives 1 if it has read it, and 0 if it leaves the call to Python. */
#ifndef BETADRAW_NATIVE_H
#define BETADRAW_NATIVE_H

#define Py_LIMITED_API 0x030B0000
#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL betadraw_numpy
#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>
#include <numpy/random/bitgen.h>

/* In some headers of Python 3.12 and 3.13 these take no reference, even under 3.11's API, where they must. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE
#undef Py_RETURN_NOTIMPLEMENTED
#undef Py_RETURN_RICHCOMPARE

#ifdef __GNUC__
#define MUST_CHECK __attribute__((warn_unused_result))
#else
#define MUST_CHECK
#endif

typedef struct {
    double *data;
    int64_t length;
} Doubles;

#include "build.h"   /* written by build.py */
#include "kernels.h" /* written by headers.py: a typed function kernel_NAME for each kernel, and the shared sizes */

/* The names that a quick call looks up. */
enum {
    NAME_BIT_GENERATOR, NAME_CAPSULE, NAME_LOCK, NAME_ACQUIRE, NAME_RELEASE,
    NAME_FRACTIONS, NAME_FRACTION, NAME_DECIMALS, NAME_DECIMAL,
    NAME_COUNT
};

typedef struct {
    const Kernels *kernels;
    PyObject *names[NAME_COUNT];
} ModuleState;

static inline ModuleState *state_of(PyObject *module) { return (ModuleState *)PyModule_GetState(module); }

/* 0 if a kernel's status is 0, and otherwise an error. It needs the GIL, which a kernel does not. */
MUST_CHECK static inline int check_kernel(int status) {
    if (status == 0) return 0;
    PyErr_SetString(PyExc_RuntimeError, "a kernel of betadraw failed");
    return -1;
}

enum { KEY_LENGTH = 4 };

/* The key that `new_key` would draw. The caller holds the bit generator's lock. */
static inline void draw_key(bitgen_t *bits, double key[KEY_LENGTH]) {
    for (int part = 0; part < KEY_LENGTH; part++) key[part] = bits->next_double(bits->state);
}

/* instruction_sets.c */
PyObject *instruction_sets(PyObject *module, PyObject *unused);
PyObject *in_use(PyObject *module, PyObject *unused);
const Kernels *usable_kernels(const char *name);

/* kernel_calls.c */
extern PyMethodDef kernel_methods[];

/* quick_beta.c and quick_dirichlet.c */
PyObject *quick_beta(PyObject *module, PyObject *const *given, Py_ssize_t count);
PyObject *quick_dirichlet(PyObject *module, PyObject *const *given, Py_ssize_t count);

#define FAST_METHOD(name, function) {name, (PyCFunction)(void (*)(void))function, METH_FASTCALL, NULL}

#endif
