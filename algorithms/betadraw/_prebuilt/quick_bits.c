/* The two ways in which a quick call draws: from a Generator's own bits under their lock, or from a key. */
#include "quick.h"

/* Beyond so many values, other threads may run meanwhile. Letting them costs as much as a dozen values. */
enum { BRIEF = 500 };

MUST_CHECK static int call_method(PyObject *owner, PyObject *name) {
    PyObject *result = PyObject_CallMethodObjArgs(owner, name, NULL);
    if (!result) return -1;
    Py_DECREF(result);
    return 0;
}

/* If it succeeds, `unlock_bits` must follow. The owner is kept, since a subclass may have made it for this call. */
int lock_bits(const ModuleState *state, PyObject *generator, Locked *locked) {
    PyObject *capsule = NULL;
    locked->lock = NULL;
    if (!(locked->owner = PyObject_GetAttr(generator, state->names[NAME_BIT_GENERATOR]))) return -1;
    if (!(capsule = PyObject_GetAttr(locked->owner, state->names[NAME_CAPSULE]))) goto fail;
    if (!(locked->bits = PyCapsule_GetPointer(capsule, "BitGenerator"))) goto fail;
    if (!(locked->lock = PyObject_GetAttr(locked->owner, state->names[NAME_LOCK]))) goto fail;
    if (call_method(locked->lock, state->names[NAME_ACQUIRE]) < 0) goto fail;
    Py_DECREF(capsule);
    return 0;
fail:
    Py_XDECREF(capsule);
    Py_XDECREF(locked->lock);
    Py_DECREF(locked->owner);
    return -1;
}

/* Release the lock, and then raise an error if the kernel that ran under it failed. */
int unlock_bits(const ModuleState *state, Locked *locked, int kernel_status) {
    int status = call_method(locked->lock, state->names[NAME_RELEASE]);
    Py_DECREF(locked->lock);
    Py_DECREF(locked->owner);
    return status < 0 ? -1 : check_kernel(kernel_status);
}

/* If it succeeds, `end_keyed` must follow, and until then no function of Python's may be called. */
int begin_keyed(const ModuleState *state, PyObject *generator, int64_t size, int64_t table_length, KeyedDraw *draw) {
    Locked locked;
    if (lock_bits(state, generator, &locked) < 0) return -1;
    draw_key(locked.bits, draw->key_values);
    if (unlock_bits(state, &locked, 0) < 0) return -1;
    double *memory = PyMem_New(double, (size_t)(SPACE + table_length)); /* a thread's stack may be small */
    if (!memory) {
        PyErr_NoMemory();
        return -1;
    }
    draw->key = (Doubles){draw->key_values, KEY_LENGTH};
    draw->space = (Doubles){memory, SPACE};
    draw->table = (Doubles){memory + SPACE, table_length};
    draw->released = size > BRIEF ? PyEval_SaveThread() : NULL;
    return 0;
}

int end_keyed(KeyedDraw *draw, int kernel_status) {
    if (draw->released) PyEval_RestoreThread(draw->released);
    PyMem_Free(draw->space.data);
    return check_kernel(kernel_status);
}
