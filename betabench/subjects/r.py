"""R's own generators and its packages', timed inside R."""

import itertools
import tempfile
from pathlib import Path

import numpy as np
import psutil

from betabench.subjects.base import Case, Source, Subject, Timer
from betabench.subjects.digest import Code, short_hash
from betabench.subjects.r_session import SCRIPT, r_version, script_digest, session
from betabench.subjects.unuran import PINV_ERROR
from betabench.subjects.workloads import shape_arguments
from betadraw.harness import SetupError

_numbers = itertools.count()


class RSubject(Subject):
    foreign = in_r = True

    def __init__(self, name: str, label: str, package: str, workloads: tuple[str, ...]) -> None:
        self.name, self.label, self.package, self.workloads = name, label, package, workloads

    def missing(self) -> str | None:
        if r_version("stats") is None:
            return "no working Rscript on the PATH"
        return None if r_version(self.package) else f"the R package {self.package} is not installed"

    def code(self, engine: str) -> Code:
        return Code(short_hash([super().code(engine).digest, script_digest(SCRIPT)]), frozenset())

    def libraries(self, engine: str) -> dict[str, str]:
        return {"r" if name == "stats" else name: str(r_version(name)) for name in ("stats", self.package)}

    def steps(self, case: Case) -> float:
        return float(len(case.shapes)) if case.workload == "dirichlet" else 1.0

    def _call(self, case: Case, size: int) -> str:
        """R code that draws a sample at the shapes a and b, or at the weights a."""
        return f"generator({size}, a)" if case.workload == "dirichlet" else f"generator({size}, a, b)"

    def _generator(self, case: Case) -> str:
        return f"{self.package}::{'rdirichlet' if case.workload == 'dirichlet' else 'rbeta'}"

    def _define(self, name: str, case: Case, size: int, rng: np.random.Generator) -> None:
        """Make `name` an R function that draws one sample."""
        vectors = case.workload == "dirichlet"
        shapes, columns = (np.array(case.shapes), 1) if vectors else (np.array(shape_arguments(case, size)[:2]), 2)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "shapes")
            shapes.tofile(path)
            session().evaluate(
                f"{name} <- compiler::cmpfun(local({{"
                f'shapes <- matrix(readBin(r"({path.as_posix()})", "double", {shapes.size}), ncol = {columns}); '
                f"a <- shapes[, 1]; b <- shapes[, {columns}]; rm(shapes); generator <- {self._generator(case)}; "
                f"function() {self._call(case, size)} }})); "
                f"seed({rng.integers(1 << 31)}); 'defined'"
            )

    def source(self, case: Case) -> Source:
        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            self._define("draw", case, size, rng)
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "sample")
                session().evaluate(f'save_sample(draw, r"({path.as_posix()})")')
                return np.fromfile(path).reshape((size, -1) if case.workload == "dirichlet" else -1)

        return draw

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        self._define(name := f"draw{next(_numbers)}", case, size, rng)
        return lambda loops: session().time(name, loops)

    def companion(self, case: Case) -> psutil.Process | None:
        return session().process


class Runuran(RSubject):
    """The study's own NINIGL."""

    error = PINV_ERROR

    def __init__(self) -> None:
        super().__init__("runuran", "R Runuran", "Runuran", ("fixed",))

    def _generator(self, case: Case) -> str:
        return "local({ library(Runuran); compiler::cmpfun(function(n, a, b) ur(pinvd.new(udbeta(a, b)), n)) })"

    def source(self, case: Case) -> Source:
        draw = super().source(case)

        def draw_or_refuse(size: int, rng: np.random.Generator) -> np.ndarray:
            try:
                values: np.ndarray = draw(size, rng)
            except RuntimeError as error:
                if "UNU.RAN" not in str(error):
                    raise
                raise SetupError("the set-up of Runuran fails: it gave up") from None
            return values

        return draw_or_refuse
