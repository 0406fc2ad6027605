/* What the extension module's files share. */
#define Py_LIMITED_API 0x030B0000
#define NPY_NO_DEPRECATED_API NPY_2_0_API_VERSION
#define NPY_TARGET_VERSION NPY_2_0_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL betadraw_numpy
#include <Python.h>
#include <numpy/arrayobject.h>
#include <numpy/arrayscalars.h>
#include <numpy/random/bitgen.h>

#include "build.h"   /* written by build.py */
#include "kernels.h" /* written by emit.py */

enum { KEY_LENGTH = 4 };

/* One argument of a kernel: a number, a bit generator, or an array of doubles with its length. */
typedef struct {
    union {
        double real;
        int64_t whole;
        void *pointer;
    } value;
    int64_t length;
} Argument;

/* Numba's calling convention. It returns 0, unless the kernel raised an exception. */
typedef int32_t (*Kernel)(double *result, void **exception, Argument *arguments);

#define AS_INDEX(name, letters, nogil) KERNEL_##name,
enum { KERNELS(AS_INDEX) KERNEL_COUNT };

/* The kernels of the instruction set in use. */
extern const Kernel *kernels;

static inline void draw_key(bitgen_t *bits, double *key) {
    for (int part = 0; part < KEY_LENGTH; part++) key[part] = bits->next_double(bits->state);
}

/* From instruction_sets.c */
PyObject *instruction_sets(PyObject *module, PyObject *unused);
const Kernel *kernels_for(PyObject *name);

/* From quick_beta.c */
int prepare_quick_beta(void);
PyObject *quick_beta(PyObject *module, PyObject *const *given, Py_ssize_t count);
PyObject *as_beta_method(PyObject *module, PyObject *const *given, Py_ssize_t count);
