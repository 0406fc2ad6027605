"""`betadraw`'s default method as a user calls it, and the controls that split its gain between bits and algorithm."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

import betadraw
from betabench.machine import kernels
from betabench.machine.cores import usable_cores
from betabench.model.facts import Role
from betabench.model.shapes import Case
from betabench.model.status import Refusal, Status
from betabench.model.workloads import AS_NUMPY
from betabench.subjects.arguments import shape_arguments
from betabench.subjects.base import Source, Subject, Timer, timer_of
from betadraw.harness import auto_kernels, auto_routes, auto_sizes, auto_tables, find


class KernelSubject(Subject):
    """It runs the default's kernels, which come from the extension module or from Numba."""

    def library_files(self) -> list[Path]:
        return [*super().library_files(), *sorted(Path(betadraw.__file__).parent.rglob("*.[ch]"), key=Path.as_posix)]

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | ({"kernels": kernels.in_workers()} if engine == "compiled" else {})


class AutoSubject(KernelSubject):
    """Unlike a classical method, it is timed through the public function, argument checks and all."""

    engines = ("compiled",)
    workloads: tuple[str, ...] = (*AS_NUMPY, "log")
    size_matters = True

    def __init__(self, name: str, label: str, workers: int = 1) -> None:
        self.name, self.label, self._workers = name, label, workers

    def refusal(self, case: Case) -> Refusal | None:
        if self._workers > 1 and self._workers > usable_cores():
            return Refusal(Status.NOT_OFFERED, f"it needs {self._workers} cores, and this run may use {usable_cores()}")
        return super().refusal(case)

    def _options(self, case: Case) -> dict[str, Any]:
        return ({"log": True} if case.workload == "log" else {}) | (
            {"workers": self._workers} if self._workers > 1 else {}
        )

    def source(self, case: Case) -> Source:
        options = self._options(case)
        return lambda size, rng: betadraw.beta(*shape_arguments(case, size), rng=rng, **options)

    def load(self, case: Case) -> None:
        if case.workload == "fixed":  # each of its routes
            for a, size in ((2, 2), (2, 500), (1, 500), (0.1, 500), (2, 10_000)):
                betadraw.beta(a, 5, size, rng=0)
        for size in (2, 1000, 100_000):
            self.source(case)(size, np.random.default_rng(0))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(betadraw.beta, *shape_arguments(case, size), rng=rng, **self._options(case))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        a, b = case.shapes[:2]
        if case.workload != "fixed" or (slots := auto_routes.route(a, b, size)) <= 0:
            return None
        return timer_of(auto_tables.build, [(a, b)], slots)


class AutoGenerator(AutoSubject):
    """The method `beta` of a `betadraw.Generator`, called just as NumPy's is."""

    workloads = AS_NUMPY

    def source(self, case: Case) -> Source:
        ours = functools.lru_cache(maxsize=1)(betadraw.Generator)  # it shares the bit generator
        return lambda size, rng: ours(rng).beta(*shape_arguments(case, size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(betadraw.Generator(rng).beta, *shape_arguments(case, size))


class AutoSampler(KernelSubject):
    """Its set-up is timed too; but not for one scalar, where it has none to speak of and is made to be kept."""

    name, label = "auto-sampler", "auto, as a Sampler"
    engines = ("compiled",)
    workloads = ("fixed", "scalar", "truncated", "ppf")
    size_matters = True

    @staticmethod
    def _sampler(case: Case) -> betadraw.Sampler:
        return betadraw.Sampler(case.shapes[0], case.shapes[1], bounds=case.shapes[2:] or None)

    def source(self, case: Case) -> Source:
        sampler = self._sampler(case)
        if case.workload == "ppf":
            return lambda size, rng: sampler.ppf(rng.random(size))
        return lambda size, rng: sampler.sample(shape_arguments(case, size)[2], rng)

    def load(self, case: Case) -> None:
        for size in (2, 200, 100_000):
            self.source(case)(size, np.random.default_rng(0))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        if case.workload == "scalar":
            return timer_of(self._sampler(case).sample, rng=rng)
        if case.workload == "ppf":
            return timer_of(lambda u: self._sampler(case).ppf(u), rng.random(size))
        return timer_of(lambda: self._sampler(case).sample(size, rng))


class StripsOnPcg64(KernelSubject):
    """auto's strip table, fed with the words of NumPy's own bit generator."""

    name, label = "auto-pcg64", "auto on PCG64"
    engines = ("compiled",)
    size_matters = True
    _PIECE = 1 << 13

    def refusal(self, case: Case) -> Refusal | None:
        if case.workload == "fixed" and not auto_tables.slots_for(case.shapes[0], case.shapes[1], 10**6):
            return Refusal(Status.OUTSIDE_DOMAIN, "auto uses no strip table at these shapes")
        return super().refusal(case)

    def source(self, case: Case) -> Source:
        a, b = case.shapes

        def draw(size: int, rng: np.random.Generator) -> Any:
            slots = auto_tables.slots_for(a, b, size) or auto_tables.slots_for(a, b, 10**6)
            table, key, space = auto_tables.build([(a, b)], slots), auto_tables.new_key(rng), np.empty(auto_sizes.SPACE)
            out = np.empty(size + -size % auto_sizes.BLOCK)
            for index, start in enumerate(range(0, size, self._PIECE)):  # pieces that stay in the cache
                piece = out[start : start + self._PIECE]
                words = rng.bit_generator.random_raw(piece.size).view(np.float64)
                auto_kernels.fill_from_words(table, slots, key, index, words, piece, space)
            return out[:size]

        return draw


class RawWords(KernelSubject):
    """A bit source alone, stored as uniforms so that it can be checked as Beta(1, 1)."""

    uniform_only = True

    def __init__(self, name: str, label: str, engine: str) -> None:
        self.name, self.label, self.engines = name, label, (engine,)

    def source(self, case: Case) -> Source:
        def lanes(size: int, rng: np.random.Generator) -> Any:
            out = np.empty(size)
            auto_kernels.fill_uniforms(auto_tables.new_key(rng), out, np.empty(auto_sizes.SPACE))
            return out

        return lanes if case.engine == "compiled" else lambda size, rng: rng.random(size)


def _on_threads(threads: int) -> Subject:
    threaded = AutoSubject(f"auto-{threads}-workers", f"auto, {threads} workers", workers=threads)
    return threaded.declaring(f"auto on {threads} threads", threads=threads)


SUBJECTS = [
    AutoSubject("auto", "auto").declaring(find("auto").summary, role=Role.DEFAULT, chooses=True),
    AutoGenerator("auto-generator", "auto, as a Generator").declaring(
        "auto through Generator.beta", role=Role.DEFAULT, chooses=True, interface_to="auto"
    ),
    *map(_on_threads, (2, 4, 8, 16, 32, 64)),
    AutoSampler().declaring("auto through Sampler, also truncated and for quantiles", role=Role.DEFAULT),
    StripsOnPcg64().declaring("auto's algorithm on NumPy's bit generator"),
    RawWords("words-xoshiro", "xoshiro256++ words", "compiled").declaring("auto's bit source alone"),
    RawWords("words-pcg64", "PCG64 words", "library").declaring("NumPy's bit source alone"),
]
