"""A C or C++ library as a peer."""

import functools

import numpy as np

from betabench.model.facts import Facts, Owner
from betabench.model.shapes import Case
from betabench.subjects.base import Parts, PartsTimer, Source, Subject, Timer
from betabench.subjects.c.building import Shim, built, compiler_version, library_version
from betabench.subjects.c.calls import Calls, fresh_seeds, sample

_CARRY_ON = 0


class ShimSubject(Subject):
    """Its shim defines `draw`, as a user's library would. At a seed of 0 that carries on with its stream."""

    facts = Facts(owner=Owner.PEER)
    shim: Shim
    packages: str
    """Where to get the library."""

    def missing(self) -> str | None:
        if not compiler_version(self.shim):
            return f"a {self.shim.language.upper()} compiler is not installed; get GCC or Clang, as in build-essential"
        if not library_version(self.shim):
            return f"{self.label} is not installed, or its headers are not; get {self.packages}"
        return None

    def libraries(self, engine: str) -> dict[str, str]:
        versions = {
            self.name: library_version(self.shim),
            f"{self.shim.language} compiler": compiler_version(self.shim),
        }
        return super().libraries(engine) | versions

    def source(self, case: Case) -> Source:
        return functools.partial(sample, built(self.shim).draw, case.shapes)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        """As for the other peers, seeding is not timed."""
        function = built(self.shim).draw
        Calls(function, case.shapes, 1).run(fresh_seeds(1, rng))
        return lambda loops: Calls(function, case.shapes, size).run([_CARRY_ON] * loops)

    def sliceable(self, case: Case) -> bool:
        """A shim makes one variate after another in a plain loop."""
        return True

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        timers = functools.cache(lambda size: self.timer(case, size, rng))
        return lambda sizes: [Parts(0.0, timers(0)(1), timers(size)(1), None) for size in sizes]
