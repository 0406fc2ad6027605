"""One R process for each worker."""

import functools
import shutil
import subprocess
from pathlib import Path
from time import perf_counter

import psutil

from betabench.subjects.digest import short_hash

SCRIPT = Path(__file__).with_name("session.R")
METHODS = Path(__file__).with_name("methods.R")
PRIMITIVES = Path(__file__).with_name("primitives.R")
_FINE_TICK = 2e-5
_ANSWER = "answer: "


def _rscript() -> list[str]:
    # A profile could print, or change the generator. .Renviron is read, since it may say where packages are.
    return [str(shutil.which("Rscript")), "--no-init-file", "--no-site-file"]


@functools.cache
def r_version(package: str) -> str | None:
    """The version of an R package ("stats" has R's own), or None if it or R is not installed."""
    if shutil.which("Rscript") is None:
        return None
    try:
        command = [*_rscript(), "-e", f"cat(format(packageVersion('{package}')))"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True, stdin=subprocess.DEVNULL)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.strip() or None


def script_digest(*paths: Path) -> str:
    """Comments and layout aside. No string in these scripts holds a #."""
    lines = [line for path in paths for line in path.read_text(encoding="utf-8").splitlines()]
    return short_hash([word for line in lines for word in line.partition("#")[0].split()])


class Session:
    """It ends when the worker closes its input."""

    def __init__(self) -> None:
        pipe = subprocess.PIPE
        self._r = subprocess.Popen([*_rscript(), str(SCRIPT)], stdin=pipe, stdout=pipe, text=True)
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

    def _round_trip(self, function: str, loops: int) -> tuple[float, float]:
        """Seconds by R's clock, and by ours."""
        start = perf_counter()
        answer = self.evaluate(f"time_loops({function}, {loops})")
        return float(answer), perf_counter() - start

    def time(self, function: str, loops: int) -> float:
        """Seconds for so many calls. Where R's clock is coarse, as on Windows, they are timed from outside."""
        if self.clock_is_fine:
            return self._round_trip(function, loops)[0]
        idle = min(self._round_trip(function, 0)[1] for _ in range(3))
        return self._round_trip(function, loops)[1] - idle

    def compiled(self, function: str) -> str:
        """Have a function of methods.R ready, as byte code, which R's own compiler would make at its second call."""
        for script in () if self._compiled else (METHODS, PRIMITIVES):
            self.evaluate(f'source(r"({script.as_posix()})", encoding = "UTF-8"); "loaded"')
        if function not in self._compiled:
            self.evaluate(f"{function} <- compiler::cmpfun({function}); 'compiled'")
            self._compiled.add(function)
        return function

    @functools.cached_property
    def garbage_factor(self) -> float:
        """R collects garbage about once in 50 ms, so a whole sample pays for it and a typical slice does not."""
        return 1 / (1 - min(0.5, float(self.evaluate(f"garbage_share({self.compiled('draw_ba')})"))))

    def time_parts(self, function: str, size: int, shapes: str) -> tuple[float, float, int]:
        """The seconds of a call that draws nothing and of one that draws `size`, and the trials of the second."""
        if self.clock_is_fine:
            empty, whole, trials = self.evaluate(f"time_parts({function}, {size}, {shapes})").split()
            return float(empty), float(whole), int(trials)
        seconds = []
        for count in (0, 0, size):
            start = perf_counter()
            trials = self.evaluate(f"trials_of({function}, {count}, {shapes})")
            seconds.append(perf_counter() - start)
        return 0.0, seconds[2] - min(seconds[:2]), int(trials)


@functools.cache
def session() -> Session:
    return Session()
