"""The build hook of both distributions: it adds betadraw's extension module to a wheel, where that can be built."""

import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

_LIBRARY = Path(__file__).parent
_OLDEST_PYTHON = "cp311"
"""native.h keeps to its limited API."""


def _wanted() -> str:
    """BETADRAW_BUILD may be "none", "required", "native", or the one instruction set to build for."""
    return os.environ.get("BETADRAW_BUILD", "").strip().lower()


def _build(folder: Path) -> bool:
    """Whether the module was built. If it was not, the build has printed why."""
    only = [] if _wanted() in ("", "required") else ["--only", _wanted()]
    command = [sys.executable, "-B", "-m", "betadraw._prebuilt.build", "--into", str(folder), *only]
    failed = subprocess.run(command, cwd=_LIBRARY, env=os.environ | {"BETADRAW_KERNELS": "numba"}).returncode
    if failed and _wanted():
        sys.exit(f"BETADRAW_BUILD is {_wanted()}, and the extension module could not be built")
    return not failed


def _platform() -> str:
    """This system's own tag. Only a tool such as auditwheel can vouch for a manylinux or musllinux one."""
    return next(tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))


class ExtensionModule(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        """They are asked for here, so that an install without the module does not fetch them twice."""
        if _wanted() == "none":
            return []
        needed = tomllib.loads((_LIBRARY / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
        return ["setuptools>=70.1", *(each for each in needed if each.startswith(("llvmlite", "numba", "numpy")))]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if _wanted() == "none":
            return
        if version == "editable":
            _build(_LIBRARY / "betadraw" / "_prebuilt")
            return
        self._scratch = tempfile.TemporaryDirectory()  # it must last until the wheel is written
        if _build(folder := Path(self._scratch.name)):
            (module,) = folder.iterdir()
            build_data["force_include"][str(module)] = f"betadraw/_prebuilt/{module.name}"
            build_data |= {"pure_python": False, "tag": f"{_OLDEST_PYTHON}-abi3-{_platform()}"}
