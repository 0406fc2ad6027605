"""What `betabench verify` is asked to check: which generators, at which shapes."""

from dataclasses import dataclass

from betabench.model.errors import InputError
from betabench.model.facts import Owner
from betabench.model.shapes import Case, Shapes
from betabench.subjects.base import Subject
from betabench.subjects.catalogue import for_vectors, library_names, meanings, runs_on, subject
from betabench.subjects.installing import why_missing
from betabench.verify import shapes


@dataclass(frozen=True)
class Request:
    names: list[str]
    shapes: list[Shapes]
    extreme: bool
    size: int | None
    seed: int
    engine: str
    timeout: float | None

    def options(self, generator: Subject) -> list[str]:
        """Those that a command needs to draw the same values again."""
        options = ["--seed", str(self.seed)]
        if self.size:
            options += ["--size", str(self.size)]
        if self.engine != "compiled" and self.engine in generator.engines:
            options += ["--engine", self.engine]
        if self.timeout:
            options += ["--timeout", f"{self.timeout:g}"]
        return options

    def cases(self, generator: Subject) -> list[Case]:
        """Two shapes are a beta law and more are a Dirichlet law, unless a user's function draws only vectors."""
        engine = self.engine if self.engine in generator.engines else generator.engines[0]
        vectors_only = "fixed" not in generator.workloads and "dirichlet" in generator.workloads
        usual, further = (shapes.VECTORS, shapes.EXTREME_VECTORS) if vectors_only else (shapes.DEFAULT, shapes.EXTREME)
        chosen = dict.fromkeys((self.shapes or usual) + (further if self.extreme else []))
        shortest_vector = 2 if vectors_only and generator.facts.owner is Owner.USER else 3
        return [Case(each, engine, "dirichlet" if len(each) >= shortest_vector else "fixed") for each in chosen]

    def generators(self) -> list[Subject]:
        """A name of the library's stands for its Dirichlet method too."""
        named = self._named()
        for_dirichlet = [for_vectors(name) for name in named if for_vectors(name) in library_names()]
        implied = [name for name in (for_dirichlet if named else library_names()) if self._takes_engine(name)]
        return [subject(name, self.engine) for name in dict.fromkeys(named + implied)]

    def on_other_engines(self) -> list[str]:
        """The named methods that lack the engine that was asked for. Each is checked on its own engine."""
        return [name for name in self._named() if not self._takes_engine(name)]

    def _named(self) -> list[str]:
        return [method for name in self.names for method in meanings(name, [self.engine])]

    def _takes_engine(self, name: str) -> bool:
        """The default engine takes every method, each in its main version."""
        return self.engine == "compiled" or runs_on(name, self.engine)


def usable_generators(request: Request) -> list[Subject]:
    """Those of the request, once each is known to load on this machine."""
    generators = request.generators()
    for generator in generators:
        generator.inspect(request.timeout)
        if reason := why_missing(generator):
            raise InputError(f"cannot verify {generator.name}: {reason}")
    return generators
