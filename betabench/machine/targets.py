"""Instruction sets to compile for."""

import contextlib
import os

from llvmlite import binding

from betabench.machine import kernels
from betabench.machine.fingerprint import architecture
from betabench.machine.worker_environment import variables
from betabench.model.errors import InputError

# The x86-64 psABI's levels, with each feature as LLVM spells it.
_V2 = ("cx16", "sahf", "popcnt", "sse3", "ssse3", "sse4.1", "sse4.2")
_V3 = (*_V2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")
_V4 = (*_V3, "avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl")
_TARGETS: dict[str, dict[str, tuple[str, tuple[str, ...]]]] = {
    "x86-64": {
        "baseline": ("x86-64", ()),
        "v2": ("x86-64-v2", _V2),
        "v3": ("x86-64-v3", _V3),
        "v4": ("x86-64-v4", _V4),
    },
    "aarch64": {"generic": ("generic", ())},
}
# Numba takes an unset list of features for the host's, and Windows cannot set a variable to nothing.
_ALWAYS_PRESENT = {"x86-64": "+sse2", "aarch64": "+neon"}
_PREBUILT_AS = {"baseline": "sse2", "v3": "avx2", "v4": "avx512", "generic": "neon"}
"""The instruction set of betadraw's extension module for each target that has one."""


def compiler_variables() -> list[str]:
    """Those of the user's that could change the compiled code."""
    return [name for name in os.environ if name.startswith(("NUMBA_", kernels.VARIABLE)) and name != "NUMBA_CACHE_DIR"]


def host_features() -> set[str]:
    return {name for name, present in binding.get_host_cpu_features().items() if present}


def resolve(given: str) -> str:
    """The target's short name; refused unless this CPU can run it."""
    known = _TARGETS.get(architecture(), {})
    spelled = given.strip().lower().replace("_", "-")
    name = next((short for short, (cpu, _) in known.items() if cpu == spelled), spelled)
    if name != "native" and name not in known:
        raise InputError(f"no CPU target {given!r} on {architecture()}; there are {', '.join([*known, 'native'])}")
    if name != "native" and (lacking := [each for each in known[name][1] if each not in host_features()]):
        raise InputError(f"this CPU cannot run target {name}: it lacks {', '.join(lacking)}")
    return name


def _kernels_for(target: str) -> str:
    ways = [kernels.NUMBA, *kernels.prebuilt_sets()]
    wanted = ways[-1] if target == "native" else _PREBUILT_AS.get(target)
    return wanted if wanted in ways else kernels.NUMBA


def compiling_for(target: str) -> contextlib.AbstractContextManager[None]:
    """Workers started within this run code for the target, whatever the user's environment tells Numba or betadraw."""
    changes: dict[str, str | None] = dict.fromkeys(compiler_variables())
    changes[kernels.VARIABLE] = _kernels_for(target)
    if target != "native":
        changes["NUMBA_CPU_NAME"] = _TARGETS[architecture()][target][0]
        changes["NUMBA_CPU_FEATURES"] = _ALWAYS_PRESENT[architecture()]
    return variables(changes)
