"""R's generators, timed inside R."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from betabench.subjects.base import Case, Source, Subject, Timer, shape_arguments


@functools.cache
def r_version(package: str) -> str | None:
    """The version of an R package ("stats" has R's own), or None if it or R is not installed."""
    rscript = shutil.which("Rscript")
    if rscript is None:
        return None
    try:
        command = [rscript, "-e", f"cat(format(packageVersion('{package}')))"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True, stdin=subprocess.DEVNULL)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.strip() or None


@functools.cache
def _session() -> "subprocess.Popen[str]":
    """One R process for each worker; it ends when the worker closes its input."""
    command = [str(shutil.which("Rscript")), str(Path(__file__).with_name("session.R"))]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True)


def _evaluate(expression: str) -> str:
    session = _session()
    assert session.stdin and session.stdout
    print(expression, file=session.stdin, flush=True)
    answer = session.stdout.readline().strip()
    if not answer:
        _session.cache_clear()
    if not answer or answer.startswith("error:"):
        raise RuntimeError(f"R: {answer or 'the process ended'}")
    return answer


class RSubject(Subject):
    def __init__(self, name: str, label: str, package: str, workloads: tuple[str, ...]) -> None:
        self.name, self.label, self.package, self.workloads = name, label, package, workloads

    def missing(self) -> str | None:
        if r_version("stats") is None:
            return "no working Rscript on the PATH"
        return None if r_version(self.package) else f"the R package {self.package} is not installed"

    def version(self) -> str | None:
        return r_version(self.package)

    def steps(self, case: Case) -> float:
        return float(len(case.shapes)) if case.workload == "dirichlet" else 1.0

    def _define_draw(self, case: Case, size: int, rng: np.random.Generator) -> None:
        if case.workload == "dirichlet":
            shapes, columns, call = np.array(case.shapes), 1, f"rdirichlet; draw <- function() generator({size}, a)"
        else:
            shapes, columns = np.array(shape_arguments(case, size)[:2]), 2
            call = f"rbeta; b <- shapes[, 2]; draw <- function() generator({size}, a, b)"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "shapes")
            shapes.tofile(path)
            _evaluate(
                f'shapes <- matrix(readBin(r"({path.as_posix()})", "double", {shapes.size}), ncol = {columns}); '
                f"a <- shapes[, 1]; generator <- {self.package}::{call}; draw <- compiler::cmpfun(draw); "
                f"set.seed({rng.integers(1 << 31)}); 'defined'"
            )

    def source(self, case: Case) -> Source:
        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            self._define_draw(case, size, rng)
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "sample")
                _evaluate(f'save_sample(draw, r"({path.as_posix()})")')
                return np.fromfile(path).reshape((size, -1) if case.workload == "dirichlet" else -1)

        return draw

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        self._define_draw(case, size, rng)
        # R's clock ticks in microseconds, and pyperf refuses a time of zero.
        return lambda loops: max(1e-6, float(_evaluate(f"time_loops(draw, {loops})")))
