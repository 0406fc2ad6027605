"""The study's Python and R, and the virtual environment that uses them."""

from __future__ import annotations

import json
import os
import platform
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
_TOO_OLD = sys.version_info < (3, 11)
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


def _own_python(why_needed: str) -> str:
    """The Python that runs this, if betabench runs on it."""
    if _TOO_OLD:
        raise UnavailableError(
            f"{why_needed}, and Python {platform.python_version()} is too old for betabench; "
            "name one of 3.11 or later with make PYTHON=..."
        )
    return sys.executable


def set_up_for_report(venv: Path, opted_out: bool, python_was_named: bool) -> None:
    """A report needs the pinned Python only where the system's is too old."""
    needs_pinned = _TOO_OLD and not opted_out and not python_was_named
    python = _pinned_programs()["python"] if needs_pinned else _own_python("the pinned Python was declined")
    subprocess.run([python, "-m", "venv", venv], check=True)


def set_up(venv: Path, opted_out: bool, python_was_named: bool) -> None:
    """A virtual environment that exists keeps its Python."""
    try:
        if opted_out:
            raise UnavailableError("PINNED=0 was given")
        note = _pinned_programs()
    except UnavailableError as error:
        note = {"reason": str(error)}
    own = venv / ("Scripts" if os.name == "nt" else "bin") / "python"
    settings = venv / "pyvenv.cfg"
    if not settings.exists() or not _starts(own, "-c", "import pip"):
        is_pinned = "python" in note and not python_was_named
        python = note["python"] if is_pinned else _own_python(note.get("reason", "PYTHON was given"))
        subprocess.run([python, "-m", "venv", venv], check=True)
    elif "prefix" in note and not python_was_named and note["prefix"] not in settings.read_text(encoding="utf-8"):
        print(f"{venv} keeps the Python that made it. Delete it to get the pinned one, which the published runs used.")
    if "reason" in note:
        print(
            f"Going on with the Python and Rscript on the PATH, as {note['reason']}. Interpreted times will not be "
            "comparable with the published ones, and without R the paper's own setting is not measured."
        )
    (venv / _NOTE).write_text(json.dumps(note, indent=1), encoding="utf-8")
