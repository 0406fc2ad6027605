"""The pinned Python and R, as far as `make` has installed them for this virtual environment."""

import functools
import sys
from pathlib import Path

import msgspec

_FILE_NAME = "betabench-pinned.json"


class Pinned(msgspec.Struct, frozen=True):
    """Written by environment/study.py."""

    prefix: str = ""
    path: str = ""
    """The folders of its programs, as for the PATH."""
    rscript: str = ""
    lock: str = ""
    reason: str = ""
    """Why there are none."""

    @property
    def has_this_python(self) -> bool:
        return bool(self.prefix) and Path(self.prefix).resolve() == Path(sys.base_prefix).resolve()


@functools.cache
def pinned() -> Pinned:
    try:
        found = msgspec.json.decode(Path(sys.prefix, _FILE_NAME).read_bytes(), type=Pinned)
    except (OSError, msgspec.DecodeError):
        return Pinned(reason="it was installed without make bench")
    return found if found.reason or Path(found.rscript).is_file() else Pinned(reason="the pinned programs were removed")
