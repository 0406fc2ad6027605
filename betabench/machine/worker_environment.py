"""The environment variables of a worker process. Many that a shell or a scheduler sets would change its times."""

import contextlib
import os
import re
from collections.abc import Iterator

FIXED = {"OPENBLAS_NUM_THREADS": "1"}
"""Workers already run side by side, or are being timed, so BLAS threads would only disturb them."""
_REMOVED = re.compile(
    r"MALLOC_\w+|Malloc\w+|GLIBC_TUNABLES"
    r"|PYTHON(MALLOC|MALLOCSTATS|TRACEMALLOC|DEVMODE|OPTIMIZE|HASHSEED|PERFSUPPORT|_JIT|_PERF_JIT_SUPPORT)"
    r"|NPY_(EN|DIS)ABLE_CPU_FEATURES|NUMPY_MADVISE_HUGEPAGE"
    r"|R_(ENABLE_JIT|DISABLE_BYTECODE|COMPILE_PKGS|GC_MEM_GROW|GCTORTURE\w*|[NV]SIZE|DEFAULT_PACKAGES)"
    r"|MKL_(CBWR|ENABLE_INSTRUCTIONS|DEBUG_CPU_TYPE|DISABLE_FAST_MM|VERBOSE)"
    r"|(OMP|MKL)_NUM_THREADS"  # Dask's nanny and batch systems set these unasked
)
_NOTED = ("LD_PRELOAD", "LD_LIBRARY_PATH", "DYLD_INSERT_LIBRARIES")
"""These can change a time too, but a generator may not load without them."""


def removed() -> list[str]:
    return sorted(filter(_REMOVED.fullmatch, os.environ))


def noted() -> list[str]:
    return [name for name in _NOTED if os.environ.get(name)]


@contextlib.contextmanager
def variables(changes: dict[str, str | None]) -> Iterator[None]:
    """Processes started within this get the changes. None removes a variable."""

    def apply(values: dict[str, str | None]) -> None:
        for name, value in values.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value

    before = {name: os.environ.get(name) for name in changes}
    apply(changes)
    try:
        yield
    finally:
        apply(before)


def for_worker(scratch: str) -> dict[str, str | None]:
    return dict.fromkeys(removed()) | FIXED | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch)
