"""Finding the files that an earlier rendering made from the same runs, with the same code."""

import contextlib
from pathlib import Path

import jinja2
import matplotlib
import msgspec
import numpy
import scipy

import betabench
import betadraw
from betabench.plan.files import shipped
from betabench.store.checksums import checksum

Files = dict[str, bytes]
RECORD = ".parts"
"""For each part of the report, a digest of all that it is made from, and its files' digests."""

_Record = dict[str, dict[str, str]]
_SOURCES = (".py", ".R", ".toml", ".csv", ".html", ".md", ".css", ".js")


def _code_digest() -> str:
    """Pages also show what subjects and experiments declare, so all of both packages counts."""
    packages = [Path(str(package.__file__)).parent for package in (betabench, betadraw)]
    folders = [*packages, *sorted({path.parent for path in shipped().values()})]
    paths = [path for folder in folders for path in sorted(folder.rglob("*")) if path.suffix in _SOURCES]
    versions = [library.__version__ for library in (jinja2, matplotlib, numpy, scipy)]
    return checksum(repr([*versions, *(checksum(path.read_bytes()) for path in paths)]).encode())


class Rendered:
    def __init__(self, out: Path, archived: Files) -> None:
        self._out, self._archived, self._code = out, archived, _code_digest()
        self._before: _Record = {}
        self._now: _Record = {}
        with contextlib.suppress(OSError, ValueError):
            self._before = msgspec.json.decode((out / RECORD).read_bytes(), type=_Record)

    def _key(self, inputs: object) -> str:
        return checksum(repr((self._code, inputs)).encode(errors="replace"))

    def _content(self, name: str) -> bytes:
        if name in self._archived:
            return self._archived[name]
        with contextlib.suppress(OSError, ValueError):
            if (path := self._out / name).resolve().is_relative_to(self._out.resolve()):
                return path.read_bytes()
        return b""

    def files_of(self, inputs: object) -> Files | None:
        """None if they must be rendered: the inputs are new, or a file is missing or was edited."""
        if (digests := self._before.get(self._key(inputs))) is None:
            return None
        files = {name: self._content(name) for name in digests}
        return files if all(checksum(files[name]) == digests[name] for name in files) else None

    def note(self, inputs: object, files: Files) -> None:
        self._now[self._key(inputs)] = {name: checksum(content) for name, content in files.items()}

    def record(self) -> bytes:
        return msgspec.json.encode(self._now, order="sorted") + b"\n"
