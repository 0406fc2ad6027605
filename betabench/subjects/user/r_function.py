"""A function in a user's R file, named as file.R:function. It has an R process to itself, and is timed inside it."""

import contextlib
import functools
import os
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from betabench.model.engines import R
from betabench.model.errors import GeneratorError, InputError
from betabench.model.facts import Facts, Owner
from betabench.model.shapes import Case
from betabench.subjects.base import SampleTimer, Source, Subject
from betabench.subjects.r.session import Session, find_r, r_version
from betabench.subjects.user.function import UserSubject, inspected
from betabench.subjects.user.loading import existing_file, name_in_file
from betabench.subjects.user.r_sources import r_sources
from betabench.subjects.user.sources import Sources
from betabench.subjects.user.trials import checked_trials

RECOGNITION_TURN = 1

_ENDING = re.compile(r"\.[Rr]$")
_SCRIPT = Path(__file__).with_suffix(".R")
_WARM_UP_SIZE = 500


def _r_string(text: str | Path) -> str:
    """R code for any path or name, with nothing to escape."""
    return f"rawToChar(as.raw(c({', '.join(map(str, os.fsencode(text)))})))"


def _deciding_package(packages: list[str]) -> str:
    """The R that has this one is used: the pinned R, unless it lacks a package."""
    return next((each for each in packages if not r_version(each, "stats") and r_version(each)), "stats")


@contextlib.contextmanager
def _in_plain_words() -> Iterator[None]:
    try:
        yield
    except (RuntimeError, BrokenPipeError) as error:
        said = str(error).removeprefix("R: error: ")
        if said == str(error):
            _session.cache_clear()
            raise GeneratorError("its R process ended, by a crash or a call of quit") from None
        if said == "declined":
            raise NotImplementedError("it returned NULL") from None
        message = said.removeprefix("broken: ") if said.startswith("broken: ") else f"R error: {said[:400]}"
        raise GeneratorError(message) from None


@functools.cache
def _session(name: str) -> Session:
    place, _, function = name.rpartition(":")
    script = existing_file(place)
    session = Session(find_r(_deciding_package(r_sources(script)[1])))
    with _in_plain_words():
        session.evaluate(f"eval(parse({_r_string(_SCRIPT)}), new.env(parent = baseenv()))")
        session.evaluate(f"load_file({_r_string(script)}, {_r_string(function)})")
    return session


def _sources(name: str) -> Sources:
    found, packages = r_sources(existing_file(name.rpartition(":")[0]))
    _session(name)
    beside = _deciding_package(packages)
    versions = {"r" if each == "stats" else each: r_version(each, beside) for each in ("stats", *packages)}
    found.libraries = {package: version for package, version in versions.items() if version}
    return found


class RFunctionSubject(UserSubject):
    facts = Facts("your own function, in R", owner=Owner.USER, language=R, varies_as="r")
    workloads = ("fixed",)
    how_to_decline = "To decline some shapes, return NULL there."
    how_to_count = "return structure(values, trials = total), with the total for the sample"

    def inspect(self, timeout: float | None) -> None:
        if not r_version("stats"):
            raise InputError(f"{self.name} needs R; `make bench` installs it, and an Rscript on the PATH also serves")
        self.sources = inspected(_sources, self.name, timeout or self.patience)

    def files(self) -> dict[str, bytes]:
        place, found = self.name.rpartition(":")[0], {}
        for file in self.sources.hashes:
            from_script = Path(os.path.relpath(file, existing_file(place).parent)).as_posix()
            if (path := posixpath.normpath(posixpath.join(posixpath.dirname(place), from_script))).startswith("../"):
                raise InputError(f"{place} sources {from_script}; to send both, run from a folder that holds both")
            found[path] = file.read_bytes()
        return found

    def libraries(self, engine: str) -> dict[str, str]:
        return self.sources.libraries

    def load(self, case: Case) -> None:
        _session(self.name)

    def child_process(self, case: Case) -> psutil.Process | None:
        return _session(self.name).process

    def _seed(self, rng: np.random.Generator) -> None:
        _session(self.name).evaluate(f"seed({rng.integers(1 << 31)})")

    def _call(self, case: Case, size: int, loops: int, warm_up: str = "NULL") -> tuple[float, np.ndarray]:
        session = _session(self.name)
        with _in_plain_words():
            session.evaluate(f"wanted <- as.list({session.send(np.array([size, *case.shapes]))}); 'sent'")
            if warm_up == "NULL":  # a plain draw, which a coarse clock must not slow down
                seconds = float(session.evaluate(f"time_loops(wanted, {loops})"))
            else:
                seconds = session.time("wanted", loops, warm_up)
            values = session.sample("last")
        if values.size != size:
            raise GeneratorError(f"it returned a vector of length {values.size:,}, and n was {size:,}")
        self._last_trials(size)  # a count that makes no sense fails every kind of cell
        return seconds, values

    def _last_trials(self, size: int) -> int | None:
        with _in_plain_words():
            answer = _session(self.name).evaluate("reported_trials(last)")
        return None if answer == "none" else checked_trials(float(answer), size)

    def reported_trials(self, case: Case, size: int, rng: np.random.Generator) -> int | None:
        self.source(case)(size, rng)
        return self._last_trials(size)

    def source(self, case: Case) -> Source:
        seed_once = functools.lru_cache(maxsize=1)(self._seed)  # R's seeds have 31 bits, so many calls would repeat one

        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            seed_once(rng)
            return self._call(case, size, 1)[1]

        return draw

    def sample_timer(self, case: Case, size: int, rng: np.random.Generator) -> SampleTimer:
        self._seed(rng)
        return lambda loops: self._call(case, size, loops, str(min(size, _WARM_UP_SIZE)))


_subject = functools.cache(RFunctionSubject)


def recognise(name: str) -> Subject | None:
    return _subject(found) if (found := name_in_file(name, _ENDING)) else None
