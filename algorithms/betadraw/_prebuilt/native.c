/* The extension module. All that it holds is in its own state, so it can be imported more than once. */
#include "native.h"

static PyObject *use(PyObject *module, PyObject *name) {
    const char *text = PyUnicode_AsUTF8AndSize(name, NULL);
    if (!text) return NULL;
    const Kernels *chosen = usable_kernels(text);
    if (!chosen) return PyErr_Format(PyExc_ValueError, "the instruction set %R cannot be used here", name);
    state_of(module)->kernels = chosen;
    return Py_NewRef(Py_None);
}

static int fill_module(PyObject *module) {
    static const char *const texts[NAME_COUNT] = {
        [NAME_BIT_GENERATOR] = "bit_generator",
        [NAME_CAPSULE] = "capsule",
        [NAME_LOCK] = "lock",
        [NAME_ACQUIRE] = "acquire",
        [NAME_RELEASE] = "release",
        [NAME_FRACTIONS] = "fractions",
        [NAME_FRACTION] = "Fraction",
        [NAME_DECIMALS] = "decimal",
        [NAME_DECIMAL] = "Decimal",
    };
    ModuleState *state = state_of(module);
    if (PyArray_ImportNumPyAPI() < 0) return -1;
    if (!(state->kernels = usable_kernels(NULL))) {
        PyErr_SetString(PyExc_ImportError, "it was built for a newer CPU");
        return -1;
    }
    for (int name = 0; name < NAME_COUNT; name++)
        if (!(state->names[name] = PyUnicode_InternFromString(texts[name]))) return -1;
    if (PyModule_AddStringConstant(module, "SOURCES", SOURCES) < 0) return -1;
    return PyModule_AddFunctions(module, kernel_methods);
}

static void free_module(void *module) {
    ModuleState *state = state_of(module);
    for (int name = 0; state && name < NAME_COUNT; name++) Py_CLEAR(state->names[name]);
}

static PyMethodDef methods[] = {
    {"instruction_sets", instruction_sets, METH_NOARGS, "The names of those that this CPU can run, the best last."},
    {"in_use", in_use, METH_NOARGS, "The name of the instruction set whose kernels are called."},
    {"use", use, METH_O, "Choose an instruction set, in place of the best."},
    FAST_METHOD("quick_beta", quick_beta),
    FAST_METHOD("quick_dirichlet", quick_dirichlet),
    {NULL, NULL, 0, NULL},
};

static PyModuleDef_Slot slots[] = {{Py_mod_exec, (void *)fill_module}, {0, NULL}};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "native",
    .m_size = sizeof(ModuleState),
    .m_methods = methods,
    .m_slots = slots,
    .m_free = free_module,
};

PyMODINIT_FUNC PyInit_native(void) { return PyModuleDef_Init(&definition); }
