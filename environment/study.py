"""The study's Python and R, and the virtual environment that uses them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from environment import pins
from environment.install import UnavailableError, install
from environment.r_compilers import use_system_compilers

_NOTE = "betabench-pinned.json"
"""In the virtual environment. It tells betabench where the pinned programs are, or why there are none."""
_FOLDERS = (".", "Scripts", "Library/bin", "Library/mingw-w64/bin") if os.name == "nt" else ("bin",)


def _starts(*command: str | Path) -> bool:
    try:
        return not subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL).returncode
    except OSError:
        return False


def _quote_paths(prefix: Path) -> None:
    """R starts through a shell script, which breaks on a folder whose name holds a space."""
    if (launcher := prefix / "lib" / "R" / "bin" / "R").is_file():
        text = launcher.read_bytes()
        quoted = re.sub(rb"(?m)^SED=.*$", b"SED=sed", text)
        quoted = re.sub(rb"(?m)^(\w+)=(%s.*)$" % re.escape(bytes(prefix)), rb'\1="\2"', quoted)
        if quoted != text:
            launcher.write_bytes(quoted)


def _pinned_programs() -> dict[str, str]:
    prefix = install("study")
    path = os.pathsep.join(str(prefix / folder) for folder in _FOLDERS)
    python, rscript = (shutil.which(name, path=path) or name for name in ("python", "Rscript"))
    _quote_paths(prefix)
    use_system_compilers(prefix)
    if not (
        _starts(python, "-c", "import ssl") and _starts(rscript, "--default-packages=base", "--vanilla", os.devnull)
    ):
        raise UnavailableError("conda-forge's build does not run on this system")
    return {"prefix": str(prefix), "path": path, "python": python, "rscript": rscript, "lock": pins.digest("study")}


def set_up(venv: Path, opted_out: bool, python_was_named: bool) -> None:
    """A virtual environment that exists keeps its Python."""
    try:
        if opted_out:
            raise UnavailableError("PINNED=0 was given")
        note = _pinned_programs()
    except UnavailableError as error:
        note = {"reason": str(error)}
        print(
            f"Going on with the Python and Rscript on the PATH, as {error}. Interpreted times will not be comparable "
            "with the published ones, and without R the paper's own setting is not measured."
        )
    own = venv / ("Scripts" if os.name == "nt" else "bin") / "python"
    settings = venv / "pyvenv.cfg"
    if not settings.exists() or not _starts(own, "-c", "import pip"):
        python = sys.executable if python_was_named else note.get("python", sys.executable)
        subprocess.run([python, "-m", "venv", venv], check=True)
    elif "prefix" in note and not python_was_named and note["prefix"] not in settings.read_text(encoding="utf-8"):
        print(f"{venv} keeps the Python that made it. Delete it to get the pinned one, which the published runs used.")
    (venv / _NOTE).write_text(json.dumps(note, indent=1), encoding="utf-8")
