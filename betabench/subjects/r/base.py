"""R's own generators and its packages', timed inside R."""

import itertools
from pathlib import Path

import numpy as np
import psutil

from betabench.model.engines import R
from betabench.model.facts import Facts, Owner
from betabench.model.names import VECTORS_PREFIX
from betabench.model.shapes import Case
from betabench.subjects.arguments import shape_arguments
from betabench.subjects.base import Parts, PartsTimer, Source, Subject, Timer
from betabench.subjects.r.session import SCRIPT, Session, find_r, r_version, session

_numbers = itertools.count()
_WARM_UP_SIZE = 500


class RSubject(Subject):
    facts = Facts(owner=Owner.PEER, language=R)

    def __init__(self, name: str, label: str, package: str, workloads: tuple[str, ...]) -> None:
        self.name, self.label, self.package, self.workloads = name, label, package, workloads

    @property
    def session(self) -> Session:
        return session(find_r(self.package))

    def missing(self) -> str | None:
        if not r_version("stats"):
            return "no working R was found; `make bench` installs R, and an Rscript on the PATH also serves"
        return None if r_version(self.package) else f"the R package {self.package} is not installed"

    def library_files(self) -> list[Path]:
        return []

    def code_files(self) -> list[Path]:
        return [*super().code_files(), SCRIPT]

    def libraries(self, engine: str) -> dict[str, str]:
        return {"r" if name == "stats" else name: r_version(name, self.package) for name in ("stats", self.package)}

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
        self.session.evaluate(
            f"{name} <- compiler::cmpfun(local({{shapes <- matrix({self.session.send(shapes)}, ncol = {columns}); "
            f"a <- shapes[, 1]; b <- shapes[, {columns}]; rm(shapes); generator <- {self._generator(case)}; "
            f"function() {self._call(case, size)} }})); "
            f"seed({rng.integers(1 << 31)}); 'defined'"
        )

    def source(self, case: Case) -> Source:
        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            self._define("draw", case, size, rng)
            return self.session.sample("draw").reshape((size, -1) if case.workload == "dirichlet" else -1)

        return draw

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        self._define(name := f"draw{next(_numbers)}", case, size, rng)
        self._define(small := f"{name}_small", case, min(size, _WARM_UP_SIZE), rng)
        return lambda loops: self.session.time(name, loops, f"{small}()")

    def sliceable(self, case: Case) -> bool:
        """R's own rbeta makes one variate after another in a plain loop."""
        return self.package == "stats" and case.workload == "fixed"

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        if not self.sliceable(case):
            return None
        function, shapes = self._generator(case), ", ".join(map(repr, case.shapes))
        self.session.evaluate(f"seed({rng.integers(1 << 31)}); 'seeded'")
        return lambda sizes: [Parts(0.0, *each) for each in self.session.time_parts(function, sizes, shapes)]

    def child_process(self, case: Case) -> psutil.Process | None:
        return self.session.process


def dirichlet_package(package: str) -> RSubject:
    found = RSubject(VECTORS_PREFIX + package.lower(), f"R {package}", package, ("dirichlet",))
    return found.declaring(f"rdirichlet of the R package {package}", in_summary=False)
