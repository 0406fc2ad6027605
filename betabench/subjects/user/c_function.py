"""A function in a user's shared library, named as library.so:symbol. It is loaded only in worker processes."""

import ctypes
import functools

import numpy as np

from betabench.model.errors import InputError
from betabench.model.facts import Facts, Owner
from betabench.model.shapes import Case
from betabench.subjects.base import SampleTimer, Source, Subject
from betabench.subjects.c.calls import Calls, CFunction, fresh_seeds, sample
from betabench.subjects.hashes import file_hash
from betabench.subjects.user.function import UserSubject, inspected
from betabench.subjects.user.loading import existing_file, name_in_file
from betabench.subjects.user.sources import SHARED_LIBRARY, Sources, shared_libraries

RECOGNITION_TURN = 1


@functools.cache
def _load(name: str) -> CFunction:
    place, _, symbol = name.rpartition(":")
    path = existing_file(place)
    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        cause = str(error).replace(f"{path}: ", "").replace(str(path), place)
        raise InputError(
            f"{place} does not load as a shared library ({cause}); build it for this computer with "
            "cc -shared -fPIC, and link it to all that it calls"
        ) from None
    try:
        return library[symbol]
    except AttributeError:
        raise InputError(
            f'{place} exports no symbol {symbol!r}; it must not be static or hidden, and in C++ it needs extern "C"'
        ) from None


def _sources(name: str) -> Sources:
    """The library, and those that it brings in."""
    before = shared_libraries() or set()
    _load(name)
    after = shared_libraries()
    files = [existing_file(name.rpartition(":")[0]).resolve(), *sorted((after or set()) - before)]
    return Sources({file: file_hash(file) for file in files}, complete=after is not None)


class CFunctionSubject(UserSubject):
    facts = Facts("your own function, in a shared library", owner=Owner.USER, compiled_only=True)
    workloads = ("fixed",)
    may_corrupt_memory = True
    how_to_decline = "To decline some shapes, return 1 there."
    how_to_count = "C has no way to, so wrap it in a Python function that returns (values, trials)"

    def inspect(self, timeout: float | None) -> None:
        self.sources = inspected(_sources, self.name, timeout or self.patience)

    def files(self) -> dict[str, bytes]:
        """With the libraries that it loads from its own folder."""
        place = self.name.rpartition(":")[0]
        path = existing_file(place)
        beside = [file for file in self.sources.hashes if file.parent == path.resolve().parent]
        return {place.removesuffix(path.name) + file.name: file.read_bytes() for file in (path, *beside)}

    def load(self, case: Case) -> None:
        _load(self.name)

    def source(self, case: Case) -> Source:
        return functools.partial(sample, _load(self.name), case.shapes)

    def reported_trials(self, case: Case, size: int, rng: np.random.Generator) -> None:
        return None

    def sample_timer(self, case: Case, size: int, rng: np.random.Generator) -> SampleTimer:
        function = _load(self.name)

        def time(loops: int) -> tuple[float, np.ndarray]:
            calls = Calls(function, case.shapes, size)
            return calls.run(fresh_seeds(loops, rng)), calls.values

        return time


_subject = functools.cache(CFunctionSubject)


def recognise(name: str) -> Subject | None:
    return _subject(found) if (found := name_in_file(name, SHARED_LIBRARY)) else None
