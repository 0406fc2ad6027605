"""One R process for each worker."""

import errno
import functools
import os
import shutil
import subprocess
import tempfile
import weakref
from pathlib import Path
from time import perf_counter

import numpy as np
import psutil

from betabench.machine.pinned import pinned

SCRIPT = Path(__file__).with_name("session.R")
METHODS = Path(__file__).with_name("methods.R")
PRIMITIVES = Path(__file__).with_name("primitives.R")
_FINE_TICK = 2e-5
_ANSWER = "answer: "
_OPTIONS = ("--no-init-file", "--no-site-file")
"""A profile could print, or change the generator."""


def _environment(rscript: str) -> dict[str, str]:
    """R starts in a folder of its own and keeps its files there, since it refuses a TMPDIR that holds a space."""
    found = dict(os.environ, TMPDIR=".", BETABENCH_METHODS=str(METHODS), BETABENCH_PRIMITIVES=str(PRIMITIVES))
    if os.name == "nt":
        del found["TMPDIR"]
    if rscript == pinned().rscript:
        found["PATH"] = os.pathsep.join([pinned().path, found.get("PATH", "")])
        for name in ("R_HOME", "R_LIBS", "R_LIBS_SITE", "R_LIBS_USER"):  # they are for another R
            found.pop(name, None)
        found["R_ENVIRON"] = found["R_ENVIRON_USER"] = os.devnull  # a .Renviron could set them again, or stop the JIT
    elif Path(".Renviron").is_file():  # it may say where the packages of the user's own R are
        found.setdefault("R_ENVIRON_USER", os.path.abspath(".Renviron"))
    return found


@functools.cache
def _versions(rscript: str) -> dict[str, str]:
    """Of the packages that this R has. That of "stats" is R's own."""
    listing = "found <- utils::installed.packages(noCache = TRUE); cat(rbind(rownames(found), found[, 'Version']))"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "list.R").write_text(listing, encoding="utf-8")
        command = [rscript, *_OPTIONS, "--default-packages=base", "list.R"]
        try:
            words = subprocess.check_output(
                command, cwd=folder, env=_environment(rscript), stdin=subprocess.DEVNULL, timeout=120
            ).split()
        except (OSError, subprocess.SubprocessError):
            return {}
    names, versions = (map(os.fsdecode, words[start::2]) for start in (0, 1))
    return {name: version.replace("-", ".") for name, version in zip(names, versions, strict=False)}


@functools.cache
def find_r(package: str = "stats") -> str:
    """The pinned Rscript, unless only the one on the PATH has the package. It is empty if there is neither."""
    found = list(dict.fromkeys(map(os.path.abspath, filter(None, (pinned().rscript, shutil.which("Rscript"))))))
    if len(found) > 1 and package not in _versions(found[0]):
        return found[1]
    return found[0] if found else ""


def r_version(package: str, beside: str = "") -> str:
    """Empty if it is not installed. `beside` names the package whose R is meant, if that is another."""
    rscript = find_r(beside or package)
    return _versions(rscript).get(package, "") if rscript else ""


def _end(process: "subprocess.Popen[str]", folder: Path) -> None:
    process.kill()
    process.communicate()
    shutil.rmtree(folder, ignore_errors=True)


class Session:
    """No path is ever written into R code: numbers travel through a file in R's current folder."""

    def __init__(self, rscript: str) -> None:
        folder, pipe = Path(tempfile.mkdtemp(prefix="betabench-r-")), subprocess.PIPE
        self._numbers = folder / "numbers"
        self._r = subprocess.Popen(
            [rscript, *_OPTIONS, shutil.copyfile(SCRIPT, folder / "session.R").name],
            stdin=pipe,
            stdout=pipe,
            cwd=folder,
            env=_environment(rscript),
            encoding="utf-8",
            errors="replace",
        )
        weakref.finalize(self, _end, self._r, folder)
        self.process = psutil.Process(self._r.pid)
        self.clock_is_fine = float(self.evaluate("clock_tick()")) < _FINE_TICK
        self._compiled: set[str] = set()

    def evaluate(self, expression: str) -> str:
        assert self._r.stdin and self._r.stdout
        print(expression, file=self._r.stdin, flush=True)
        answer = next((line.partition(_ANSWER)[2].strip() for line in self._r.stdout if _ANSWER in line), None)
        if answer is None:
            session.cache_clear()
        if answer is None or answer.startswith("error:"):
            raise RuntimeError(f"R: {answer or 'the process ended'}")
        return answer

    def send(self, numbers: np.ndarray) -> str:
        """Return R code that reads them."""
        self._numbers.write_bytes(numbers.astype(np.float64).tobytes())
        return f"readBin('numbers', 'double', {numbers.size})"

    def sample(self, function: str) -> np.ndarray:
        count, values = int(self.evaluate(f"save_sample({function})")), np.fromfile(self._numbers)
        if values.size < count:  # R only warns of a write that failed
            raise OSError(errno.ENOSPC, "R could not write its sample, so the disk is full", str(self._numbers))
        return values

    def _round_trip(self, function: str, loops: int, warm_up: str = "NULL") -> tuple[float, float]:
        """Seconds by R's clock, and by ours."""
        start = perf_counter()
        answer = self.evaluate(f"time_loops({function}, {loops}, {warm_up})")
        return float(answer), perf_counter() - start

    def time(self, function: str, loops: int, warm_up: str = "NULL") -> float:
        """Seconds for so many calls. Where R's clock is coarse, as on Windows, they are timed from outside."""
        if self.clock_is_fine:
            return self._round_trip(function, loops, warm_up)[0]
        idle = min(self._round_trip(function, 0)[1] for _ in range(3))
        return self._round_trip(function, loops)[1] - idle

    def compiled(self, function: str) -> str:
        """Have a function of methods.R ready, as byte code, which R's own compiler would make at its second call."""
        if not self._compiled:
            self.evaluate("load_methods()")
        if function not in self._compiled:
            self.evaluate(f"{function} <- compiler::cmpfun({function}); 'compiled'")
            self._compiled.add(function)
        return function

    @functools.cached_property
    def garbage_factor(self) -> float:
        """R collects garbage about once in 50 ms, so a whole sample pays for it and a typical slice does not."""
        return 1 / (1 - min(0.5, float(self.evaluate(f"garbage_share({self.compiled('draw_ba')})"))))

    def _parts_from_outside(self, function: str, size: int, shapes: str) -> tuple[float, float, int]:
        seconds = []
        for count in (0, 0, size):
            start = perf_counter()
            trials = self.evaluate(f"trials_of({function}, {count}, {shapes})")
            seconds.append(perf_counter() - start)
        return 0.0, seconds[2] - min(seconds[:2]), int(trials)

    def time_parts(self, function: str, sizes: list[int], shapes: str) -> list[tuple[float, float, int]]:
        """For each size, the seconds of a call that draws nothing and of one that draws so many, and its trials."""
        if not self.clock_is_fine:
            return [self._parts_from_outside(function, size, shapes) for size in sizes]
        answer = self.evaluate(f"time_parts({function}, c({', '.join(map(str, sizes))}), {shapes})")
        return [(float(empty), float(whole), int(n)) for empty, whole, n in map(str.split, answer.split(";"))]


@functools.cache
def session(rscript: str) -> Session:
    return Session(rscript)
