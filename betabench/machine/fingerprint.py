"""The machine (stable hardware facts) and the conditions of a run. No host name and no path is recorded."""

import contextlib
import functools
import hashlib
import importlib.metadata
import os
import platform
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil
from llvmlite import binding

from betabench.machine import emulation, hybrid
from betabench.machine.cores import affinity, cpu_quota, usable_cores
from betabench.machine.names import default_name

_Reading = TypeVar("_Reading")
_ARCHITECTURES = {"amd64": "x86-64", "x86_64": "x86-64", "arm64": "aarch64"}
PYTHON_BUILD = "python build"
_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite")


@dataclass(frozen=True)
class Machine:
    name: str
    fingerprint: str
    cpu: str
    core: str
    architecture: str
    cores: int
    """Those that the run could use."""
    system: str
    emulator: str = ""
    core_type: str = ""
    """On a hybrid CPU, the type that the run kept to; "mixed" where the system would not allow that."""


@dataclass(frozen=True)
class Conditions:
    busy_percent: float = 0.0
    load: float | None = None
    mhz: float | None = None
    affinity: list[int] | None = None
    cpu_quota: float | None = None
    """In cores."""

    @property
    def may_be_throttled(self) -> bool:
        return self.cpu_quota is not None and self.cpu_quota < len(self.affinity or [0])

    @property
    def busy(self) -> bool:
        return self.busy_percent > 30


def architecture() -> str:
    name = platform.machine().lower()
    return _ARCHITECTURES.get(name, name)


def _output(*command: str) -> str:
    try:
        environment = os.environ | {"LC_ALL": "C"}
        return subprocess.run(command, capture_output=True, text=True, timeout=10, check=True, env=environment).stdout
    except (OSError, subprocess.SubprocessError):
        return ""


def linux_cpu_name(cpuinfo: str, lscpu: str) -> str:
    """/proc/cpuinfo names an x86 CPU; on aarch64 it gives only part numbers, which lscpu can often name."""
    for text in (cpuinfo, lscpu):
        if found := re.search(r"^\s*model name[ \t]*:[ \t]*(\w.*)$", text, re.IGNORECASE | re.MULTILINE):
            return found[1]
    numbers = [re.search(rf"^CPU {field}\s*:\s*(\S+)", cpuinfo, re.MULTILINE) for field in ("implementer", "part")]
    return "Arm " + " ".join(number[1] for number in numbers if number) if any(numbers) else ""


@functools.cache
def _cpuinfo() -> str:
    try:
        return Path("/proc/cpuinfo").read_text()
    except OSError:
        return ""


def cpu_name() -> str:
    name = ""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            import winreg

            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"HARDWARE\DESCRIPTION\System\CentralProcessor\0") as key:
                name = winreg.QueryValueEx(key, "ProcessorNameString")[0]
        elif sys.platform == "darwin":
            name = _sysctl("machdep.cpu.brand_string")
        else:
            name = linux_cpu_name(_cpuinfo(), _output("lscpu"))
    return " ".join((name or platform.processor() or architecture()).split())


def linux_cpu_model(cpuinfo: str) -> str:
    """The maker's numbers for the design, such as family 25, model 1."""
    fields = ("cpu family", "model", "CPU implementer", "CPU part")
    found = (re.search(rf"^{field}[ \t]*:[ \t]*(\S+)", cpuinfo, re.MULTILINE) for field in fields)
    return " ".join(number[1] for number in found if number)


def _cpu_model() -> str:
    return linux_cpu_model(_cpuinfo()) if _cpuinfo() else platform.processor()


def _sysctl(name: str) -> str:
    return _output("/usr/sbin/sysctl", "-n", name).strip() if sys.platform == "darwin" else ""


def _core_type() -> str:
    if _sysctl("hw.nperflevels") not in ("", "1"):
        return "mixed"
    return hybrid.chosen_type(hybrid.core_types(), affinity() or [])[0]


def describe_machine() -> Machine:
    emulator, core_type = emulation.emulator(_cpuinfo(), _sysctl("sysctl.proc_translated")), _core_type()
    cpu, system = f"{architecture()} emulated by {emulator}" if emulator else cpu_name(), platform.system()
    # Virtual machines often give several designs one name. The model's numbers tell them apart in the fingerprint,
    # and LLVM's name for the core, which can change when LLVM is upgraded, in the label.
    facts = [("architecture", architecture()), ("cores", os.cpu_count()), ("cpu", cpu), ("system", system)]
    core = binding.get_host_cpu_name()
    name = default_name(cpu, core, core_type)
    if core_type not in ("", "mixed"):
        facts.append(("core type", core_type))
    fingerprint = hashlib.sha256(repr([*facts, _cpu_model()]).encode()).hexdigest()[:12]
    return Machine(name, fingerprint, cpu, core, architecture(), usable_cores(), system, emulator, core_type)


def library_versions() -> dict[str, str]:
    """Two builds of one version of Python can differ in speed. The compiler and the date tell them apart."""
    build = " ".join(f"{platform.python_compiler()} of {platform.python_build()[1]}".split())
    python = {"python": platform.python_version(), PYTHON_BUILD: build}
    return python | {name: importlib.metadata.version(name) for name in _LIBRARIES}


def _if_readable(read: Callable[[], _Reading]) -> _Reading | None:
    try:
        return read()
    except Exception:  # each platform that lacks a reading fails in its own way
        return None


def _load() -> float | None:
    """The load average of the last minute. Windows keeps none, and psutil's imitation of it starts at 0."""
    return None if platform.system() == "Windows" else round(psutil.getloadavg()[0], 2)


def _mhz() -> float | None:
    """On some Apple chips psutil gives gigahertz."""
    mhz = round(psutil.cpu_freq().current)
    return mhz if mhz > 100 else None


def conditions() -> Conditions:
    return Conditions(
        _if_readable(lambda: psutil.cpu_percent(interval=0.2)) or 0.0,
        _if_readable(_load),
        _if_readable(_mhz),
        affinity(),
        cpu_quota(),
    )
