"""Building the extension module. It needs Numba, setuptools and a C compiler."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from llvmlite import binding
from setuptools import Distribution, Extension
from setuptools.errors import BaseError, CCompilerError

from betadraw._prebuilt.digests import digest
from betadraw._prebuilt.sources import PACKAGE, source_files

_X86 = {"sse2": ("x86-64", "+sse2"), "avx2": ("x86-64-v3", "+sse2"), "avx512": ("x86-64-v4", "+sse2")}
_ARM = {"neon": ("generic", "+neon")}
INSTRUCTION_SETS = {"x86_64": _X86, "amd64": _X86, "aarch64": _ARM, "arm64": _ARM}
"""For each architecture, LLVM's CPU and features by the name that native.c gives them."""
_NEEDS = {"avx2": ("avx2", "bmi2", "fma"), "avx512": ("avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl")}
MODULE_NAME = "native.pyd" if os.name == "nt" else "native.abi3.so"
"""Every Python finds this name. From 3.15 on, setuptools adds the platform to it, which older ones do not look for."""


class CannotBuildError(Exception):
    """The message says why."""


def _link(name: str, sources: list[Path], folder: Path, objects: list[Path]) -> Path:
    extension = Extension(
        name,
        [str(shutil.copy(source, folder / "c")) for source in sources],
        include_dirs=[
            str(PACKAGE / "_prebuilt"),
            np.get_include(),
            *{str(each.parent) for each in objects},
            str(folder),
        ],
        extra_objects=list(map(str, objects)),
        libraries=[] if os.name == "nt" else ["m"],
        extra_link_args=["-Wl,-Bsymbolic", "-Wl,-z,noexecstack", "-s"] if sys.platform == "linux" else [],
        py_limited_api=True,
    )
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = command.build_temp = str(folder)
    try:
        command.ensure_finalized()
        command.run()
    except (BaseError, CCompilerError, OSError) as error:
        raise CannotBuildError(f"the C compiler failed ({error})") from None
    return Path(command.get_ext_fullpath(name))


def _emit(name: str, cpu: str, features: str, folder: Path) -> None:
    """Compile the kernels for one instruction set, whatever this CPU is and whatever the user has told Numba."""
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NUMBA_")}
    environment |= {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features, "BETADRAW_KERNELS": "numba"}
    (folder / name).mkdir()
    command = [sys.executable, "-B", "-m", "betadraw._prebuilt.emit", name, str(folder / name)]
    done = subprocess.run(
        command, cwd=PACKAGE.parent, env=environment, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        raise CannotBuildError(f"Numba could not compile the kernels:\n{done.stderr[-2000:]}")


def _runnable(names: list[str]) -> list[str]:
    """The instruction sets that this CPU can run, the best last."""
    features = binding.get_host_cpu_features()
    return [name for name in names if all(map(features.get, _NEEDS.get(name, ())))]


def _chosen(names: list[str], only: str | None, runnable: bool) -> list[str]:
    """The instruction sets to build, out of those of this architecture."""
    if only == "native":
        return _runnable(names)[-1:]
    if only and only not in names:
        raise CannotBuildError(f"there is no instruction set {only!r} here, only {', '.join(names)} and native")
    if only:
        return [only]
    return _runnable(names) if runnable else names


def build(into: Path, only: str | None = None, runnable: bool = False) -> Path:
    """Put the module in this folder, and return its path.

    `only` is one instruction set, or "native". `runnable` leaves out the sets that this CPU cannot run.
    """
    sets = INSTRUCTION_SETS.get(platform.machine().lower())
    if not sets or sys.maxsize < 2**32 or sysconfig.get_config_var("Py_GIL_DISABLED"):
        raise CannotBuildError("it is only for 64-bit x86 and Arm, and a Python with the GIL")
    sets = {name: sets[name] for name in _chosen(list(sets), only, runnable)}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        (folder := Path(scratch)).joinpath("c").mkdir()
        (folder / "trial.c").write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_trial(void) { return NULL; }\n")
        _link("trial", [folder / "trial.c"], folder, [])  # before the minute that the kernels take
        built_from = "".join(f' "{name} {digest(name)}\\n"' for name in source_files())
        macros = "".join(f"#define HAS_{name.upper()}\n" for name in sets)
        (folder / "build.h").write_text(f"{macros}#define SOURCES{built_from}\n", encoding="ascii")
        list(pool.map(lambda name: _emit(name, *sets[name], folder), sets))
        module = _link("native", sorted(PACKAGE.glob("_prebuilt/*.c")), folder, sorted(folder.glob("*/betadraw_*.o")))
        (into / MODULE_NAME).unlink(missing_ok=True)  # a process that has it loaded keeps the old one
        return Path(shutil.copy(module, into / MODULE_NAME))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--into", type=Path, default=PACKAGE / "_prebuilt", help="the folder for the module")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", help="the one instruction set to build for, or native for this CPU's best")
    choice.add_argument("--runnable", action="store_true", help="build for every instruction set that this CPU can run")
    try:
        build(**vars(parser.parse_args()))
    except CannotBuildError as error:
        sys.exit(f"The extension module was not built, so Numba will compile at the first call: {error}")
