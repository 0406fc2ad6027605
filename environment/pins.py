"""The pinned versions, and the locks that give their builds and hashes. After an edit, run `make lock`."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path

_HERE = Path(__file__).parent
SETS = {"study": {"python": "3.13.15", "r-base": "4.5.3"}, "tools": {"actionlint": "1.7.12", "python": "3.9.23"}}
"""What is installed from conda-forge."""
LOCKED = ["linux-64", "linux-aarch64"]
"""These platforms get exact builds and hashes. Any other gets the same versions, in whatever builds it has."""
LEFT_OUT = [
    "binutils_*", "clang_*", "clangxx_*", "gcc_*", "gfortran_*", "gxx_*", "kernel-headers_*", "lib*-devel_*",
    "libsanitizer", "sysroot_*",
]  # fmt: skip
"""R depends on compilers so that it can build packages. They are most of the download, and the system's serve."""


@dataclass(frozen=True)
class Package:
    path: str
    """Within the channel, such as noarch/tzdata-2026a-0.conda."""
    sha256: str
    size: int


def _lock_file(name: str, platform: str) -> Path:
    return _HERE / "locks" / f"{name}-{platform}.lock"


def read_lock(name: str, platform: str) -> list[Package] | None:
    if not (path := _lock_file(name, platform)).is_file():
        return None
    lines = (line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
    return [Package(file, sha256, int(size)) for file, sha256, size in lines]


def write_lock(name: str, platform: str, packages: list[Package]) -> None:
    lines = ["# Written by `make lock`: each file of conda-forge, with its SHA-256 and its size in bytes."]
    lines += sorted(f"{each.path} {each.sha256} {each.size}" for each in packages)
    _lock_file(name, platform).write_text("\n".join(lines) + "\n", encoding="utf-8")


def digest(name: str) -> str:
    """It changes with the set's versions, and with any of its builds."""
    facts = SETS[name], [read_lock(name, platform) for platform in LOCKED]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]
