"""Writing the C headers that declare the kernels, so that the C compiler checks every call of one."""

from pathlib import Path

from betadraw._auto import kernels, routes, sizes
from betadraw._prebuilt.signatures import Signature, signature_of

_TYPED_CALL = """
MUST_CHECK static inline int kernel_{name}({parameters}) {{
    void *exception;{unused_result}
    return kernels->{name}({passed});
}}
"""
_PYTHON_CALL = """
static PyObject *call_{name}(PyObject *module, PyObject *const *given, Py_ssize_t count) {{
    const Kernels *kernels = state_of(module)->kernels;
    PyObject *returned = NULL;
    {variables}
    if (check_count(count, {count}) < 0) goto done;
    {reads}
    PyThreadState *released = {release};
    int status = kernel_{name}({passed});
    if (released) PyEval_RestoreThread(released);
    if (check_kernel(status) == 0) returned = {returned};
done:
    {frees}
    return returned;
}}
"""
_AS_OBJECT: dict[type | None, str] = {
    float: "PyFloat_FromDouble(result)",
    int: "PyLong_FromLongLong(result)",
    bool: "PyBool_FromLong(result != 0)",
    None: "Py_NewRef(Py_None)",
}
_NEXT_LINE = "\n    "


def _function_type(kernel: Signature) -> str:
    """Numba's calling convention, in which the status is 0 unless the kernel raised an exception."""
    parameters = [f"{kernel.result.c_type} *result", "void **exception", *(part.c_type for part in kernel.parts)]
    return f"typedef int32_t Kernel_{kernel.name}({', '.join(parameters)});\n"


def _typed_call(kernel: Signature) -> str:
    """A name gains an underscore, since it may be a keyword of C."""
    parameters = ["const Kernels *kernels"]
    passed = ["result" if kernel.returns else "&unused", "&exception"]
    for name, kind in kernel.arguments.items():
        parameters.append(f"{kind.c_type} {name}_")
        passed += [f"{name}_{part.member}" for part in kind.parts]
    if kernel.returns:
        parameters.append(f"{kernel.result.c_type} *result")
    return _TYPED_CALL.format(
        name=kernel.name,
        parameters=", ".join(parameters),
        unused_result="" if kernel.returns else f"{_NEXT_LINE}{kernel.result.c_type} unused;",
        passed=", ".join(passed),
    )


def _python_call(kernel: Signature) -> str:
    variables, reads, frees, passed = [], [], [], ["kernels"]
    for index, (name, kind) in enumerate(kernel.arguments.items()):
        variables.append(f"{kind.c_type} {name}_ = {{0}};")
        storage = ""
        if kind.needs_storage:
            variables.append(f"Storage {name}_storage;")
            storage = f"&{name}_storage, "
        reads.append(f"if ({kind.reader}(given[{index}], {storage}&{name}_) < 0) goto done;")
        if kind.must_be_freed:
            frees.append(f"PyMem_Free({name}_.data);")
        passed.append(f"{name}_")
    if kernel.returns:
        variables.append(f"{kernel.result.c_type} result = 0;")
        passed.append("&result")
    return _PYTHON_CALL.format(
        name=kernel.name,
        variables=_NEXT_LINE.join(variables),
        count=len(kernel.arguments),
        reads=_NEXT_LINE.join(reads),
        release="PyEval_SaveThread()" if kernel.nogil else "NULL",
        passed=", ".join(passed),
        returned=_AS_OBJECT[kernel.returns],
        frees=_NEXT_LINE.join(frees),
    )


def write_headers(folder: Path) -> None:
    """Write kernels.h and kernel_calls.h."""
    every = [signature_of(name) for name in kernels.MODULES]
    constants = {name: value for name, value in vars(sizes).items() if type(value) is int}
    constants["DRAWS_A_TABLE"] = routes.DRAWS_A_TABLE
    members = "".join(f"    Kernel_{name} *{name};\n" for name in kernels.MODULES)
    declarations = [
        *(f"enum {{ {name} = {value} }};\n" for name, value in constants.items()),
        f"#define KERNELS(X, extra) {' '.join(f'X({name}, extra)' for name in kernels.MODULES)}\n",
        *map(_function_type, every),
        f"typedef struct {{\n{members}}} Kernels;\n",
        *map(_typed_call, every),
    ]
    (folder / "kernels.h").write_text("".join(declarations), encoding="ascii")
    (folder / "kernel_calls.h").write_text("".join(map(_python_call, every)), encoding="ascii")
