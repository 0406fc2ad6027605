"""The Makefile's way in: python -m environment. This package runs on Python 3.9, which many systems still have."""

import argparse
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 9):  # noqa: UP036
    sys.exit("make needs a python3 of 3.9 or later; put one first on the PATH")

from environment import study
from environment.install import UnavailableError, WrongHashError, install, with_rattler


def main() -> "int | str":
    parser = argparse.ArgumentParser(prog="python -m environment")
    parser.add_argument("action", choices=["study", "venv", "tools", "lock"])
    parser.add_argument("--venv", type=Path, default=Path(".venv"))
    parser.add_argument("--unpinned", action="store_true", help="install nothing from conda-forge")
    parser.add_argument("--this-python", action="store_true", help="make the virtual environment with this Python")
    given = parser.parse_args()
    try:
        if given.action == "lock":
            return with_rattler()
        if given.action == "tools":
            install("tools")
        elif given.action == "venv":
            study.set_up_for_report(given.venv, given.unpinned, given.this_python)
        else:
            study.set_up(given.venv, given.unpinned, given.this_python)
    except KeyboardInterrupt:
        print("Interrupted. The same command takes the install up again.", file=sys.stderr)
        return 130
    except WrongHashError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2  # `make tools` goes on after status 1
    except (UnavailableError, OSError, subprocess.CalledProcessError) as error:
        return f"error: {error}"
    return 0


if __name__ == "__main__":
    sys.exit(main())
