"""Installing a set of pinned programs inside the checkout. It needs nothing but Python."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

from environment import pins

CHECKOUT = Path(__file__).resolve().parents[1]
PINNED = CHECKOUT / ".pinned"
NO_BUILD_STATUS = 3
WRONG_HASH_STATUS = 4
_RATTLER = PINNED / "cache" / "rattler"


class UnavailableError(Exception):
    """The message is recorded with runs, so it names no host and no path."""


class WrongHashError(Exception):
    """A package is not the file that was pinned. Nothing may go on without it, as the source cannot be trusted."""


def _pip() -> list[str]:
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    subprocess.run([sys.executable, "-m", "venv", folder := PINNED / "cache" / "pip"], check=True)
    return [str(folder / ("Scripts" if os.name == "nt" else "bin") / "python"), "-m", "pip"]


def with_rattler(*arguments: str) -> int:
    """Run conda_forge.py, and return its exit status."""
    if not (done := _RATTLER / ".installed").exists():
        options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--upgrade", "--only-binary", ":all:"]
        wanted = ["--target", str(_RATTLER), "--constraint", "constraints.txt", "py-rattler"]
        environment = os.environ | {"PIP_ROOT_USER_ACTION": "ignore", "PIP_USER": "0", "PIP_REQUIRE_VIRTUALENV": "0"}
        if subprocess.run([*_pip(), "install", *options, *wanted], cwd=CHECKOUT, env=environment).returncode:
            raise UnavailableError("py-rattler, which installs from conda-forge, could not be had")
        done.touch()
    command = [sys.executable, "-m", "environment.conda_forge", *arguments]
    status = subprocess.run(command, cwd=CHECKOUT, env=os.environ | {"PYTHONPATH": str(_RATTLER)}).returncode
    if status == 130 or status < 0:
        raise KeyboardInterrupt
    return status


def install(name: str) -> Path:
    """Return the set's folder. The stamp is written last, so an interrupted install is taken up again."""
    prefix, stamp = PINNED / name, PINNED / f"{name}.installed"
    wanted = f"{pins.digest(name)} {prefix}"
    known = stamp.read_text(encoding="utf-8") if stamp.exists() and prefix.is_dir() else ""
    if known == wanted:
        return prefix
    if known.partition(" ")[2] != str(prefix):  # it is unfinished, or was made for a checkout that has since moved
        shutil.rmtree(prefix, ignore_errors=True)
    versions = " and ".join(map(" ".join, pins.SETS[name].items()))
    print(f"Installing {versions} from conda-forge into {os.path.relpath(prefix)}; PINNED=0 opts out.", flush=True)
    if (status := with_rattler(name)) == NO_BUILD_STATUS:
        raise UnavailableError("conda-forge has no such build for this platform")
    if status == WRONG_HASH_STATUS:
        raise WrongHashError(
            "a package from conda-forge does not have its pinned hash, so it was damaged or replaced. "
            "Try again, name another mirror with CONDA_CHANNEL_ALIAS, or do without conda-forge with PINNED=0."
        )
    if status:
        raise UnavailableError("conda-forge could not be reached, or its packages could not be installed")
    stamp.write_text(wanted, encoding="utf-8")
    shutil.rmtree(PINNED / "cache" / name, ignore_errors=True)
    return prefix
