"""The build hook of both distributions: it adds betadraw's extension module to a wheel, where that can be built."""

import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_LIBRARY = Path(__file__).parent
_OLDEST_PYTHON = "cp311"
"""native.h keeps to its limited API."""


class ExtensionModule(BuildHookInterface):  # type: ignore[type-arg]
    """BETADRAW_BUILD may be "none", "required", or the one instruction set to build for."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if (wanted := os.environ.get("BETADRAW_BUILD", "")) == "none":
            return
        self._scratch = tempfile.TemporaryDirectory()
        folder = _LIBRARY / "betadraw" / "_prebuilt" if version == "editable" else Path(self._scratch.name)
        only = [] if wanted in ("", "required") else ["--only", wanted]
        command = [sys.executable, "-B", "-m", "betadraw._prebuilt.build", "--into", str(folder), *only]
        if subprocess.run(command, cwd=_LIBRARY, env=os.environ | {"BETADRAW_KERNELS": "numba"}).returncode:
            if wanted:
                raise RuntimeError(f"BETADRAW_BUILD is {wanted}, and the extension module could not be built")
        elif version != "editable":
            (module,) = folder.iterdir()
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            if platform.endswith("universal2"):  # the kernels are for this architecture alone
                platform = platform.replace("universal2", os.uname().machine)
            build_data["force_include"][str(module)] = f"betadraw/_prebuilt/{module.name}"
            build_data |= {"pure_python": False, "tag": f"{_OLDEST_PYTHON}-abi3-{platform}"}
