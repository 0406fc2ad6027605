"""Whether this Python runs under an emulator, whose times say nothing about any CPU."""

import contextlib
import ctypes
import os
import platform
import sys
import sysconfig
from pathlib import Path

_ELF_MACHINES = {b"\x3e\x00": "x86_64", b"\xb7\x00": "aarch64"}
_QEMU_ON_ARM = ("CPU implementer\t: 0x00\n", "CPU part\t: 0x051\n")


def linux_emulator(machine: str, cpuinfo: str, hosts: set[str]) -> str:
    """`hosts` are the architectures of the kernel and of other processes, which user-mode QEMU does not disguise."""
    if "VirtualApple" in cpuinfo:
        return "Rosetta"
    is_x86 = machine in ("x86_64", "i686")
    foreign_cpu = "CPU implementer" in cpuinfo if is_x86 else "vendor_id" in cpuinfo and machine == "aarch64"
    # Docker on an Apple M1 names no implementer either, but its part is 0.
    whole_system = "QEMU TCG" in cpuinfo or all(line in cpuinfo for line in _QEMU_ON_ARM)
    return "QEMU" if foreign_cpu or whole_system or (machine in _ELF_MACHINES.values() and hosts - {machine}) else ""


def _host_architectures() -> set[str]:
    found = set()
    with contextlib.suppress(OSError):
        found.add(Path("/proc/sys/kernel/arch").read_text().strip())
    with contextlib.suppress(OSError, KeyError), Path(f"/proc/{os.getppid()}/exe").open("rb") as program:
        found.add(_ELF_MACHINES[program.read(20)[18:]])
    return found


def emulator(cpuinfo: str, translated: str) -> str:
    """Its name, or nothing. `translated` is what macOS says of sysctl.proc_translated."""
    if sys.platform == "darwin":
        return "Rosetta" if translated.strip() == "1" else ""
    if sys.platform == "win32":
        if hasattr(ctypes.windll.ntdll, "wine_get_version"):
            return "Wine"
        is_x86_build = sysconfig.get_platform() == "win-amd64"
        return "Windows on Arm" if is_x86_build and "ARM" in platform.processor().upper() else ""
    return linux_emulator(platform.machine(), cpuinfo, _host_architectures())
