"""The cells of a run, each measured once however many tables show it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from betabench.model.cell import Cell
from betabench.model.engines import OTHER_LANGUAGES, R
from betabench.model.errors import InputError
from betabench.model.layouts import Column, Layout
from betabench.model.records import Record
from betabench.plan.cells import planned_record
from betabench.plan.experiment import Experiment, load
from betabench.plan.files import locate
from betabench.subjects.catalogue import engines, for_vectors, subject

NUDGED_ONE = 1.001
MAX_CELLS = 20_000
_QUICK_DIVISOR = 20
_LEAST_SHRUNK_SIZE = 500


@dataclass
class Plan:
    quick: bool
    cells: dict[Cell, Record] = field(default_factory=dict)
    """Each cell, with what is known of it so far."""
    layouts: list[Layout] = field(default_factory=list)

    @property
    def workers(self) -> int:
        return 2 if self.quick else 10

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(cell.method for cell in self.cells))

    def live(self) -> list[Cell]:
        """The cells that have a value, or are still to get one."""
        return [cell for cell, record in self.cells.items() if record.ok]


def load_all(arguments: Sequence[str]) -> list[Experiment]:
    paths = {path.resolve(): path for argument in arguments or ["default"] for path in locate(argument)}
    experiments: dict[str, Experiment] = {}
    for path in paths.values():
        if path.stem in experiments:
            raise InputError(f"{path}: another experiment of this run is also named {path.stem!r}; rename one")
        experiments[path.stem] = load(path)
    return list(experiments.values())


def _restrict(experiments: list[Experiment], methods: Sequence[str]) -> list[Experiment]:
    """Keep only `methods`. One that no experiment lists is run on the grids of them all."""
    wanted = list(dict.fromkeys(subject(name).name for name in methods))
    unlisted = [name for name in wanted if not any({name, for_vectors(name)} & {*each.methods} for each in experiments)]
    kept = {*wanted, *map(for_vectors, wanted)}
    # A user's function has one signature, and is taken for beta unless every experiment is of vectors.
    workload = "dirichlet" if all(each.workload == "dirichlet" for each in experiments) else "fixed"
    added = [for_vectors(name) for name in unlisted] if workload == "dirichlet" else unlisted
    restricted = []
    for each in experiments:
        extra = added if each.workload == workload else []
        listed = (name for name in each.methods if name in kept)
        restricted.append(replace(each, methods=(*listed, *extra), own=each.own or bool(extra)))
    return restricted


def _engines(experiment: Experiment, method: str, only: str | None) -> list[str]:
    own = subject(method).engines
    if method in experiment.always_compiled:
        return [own[0]]
    if experiment.measure == "operations":  # they are counted in the source
        return ["python" if "python" in own else own[0]] if only != "library" else []
    if experiment.measure != "time":  # counts are the same on every engine
        return [own[0]] if only != "library" or own == ("library",) else []
    wanted = [only] if only else experiment.engines
    fixed = len(own) == 1 and (only not in ("library", *OTHER_LANGUAGES) or own == ("library",))
    return [engine for engine in engines(method) if engine in wanted or (fixed and engine in own)]


def _quick_sizes(sizes: Sequence[int]) -> dict[int, int]:
    """The size that a quick run takes for each full size. They stay distinct, so that no row is lost."""
    quick: dict[int, int] = {}
    previous = 0
    for size in sorted(sizes):
        shrunk = max(_LEAST_SHRUNK_SIZE, size // _QUICK_DIVISOR)
        if shrunk <= previous:
            shrunk = 2 * previous
        quick[size] = previous = min(size, shrunk)
    return quick


def _add_experiment(plan: Plan, experiment: Experiment, only_engine: str | None, restricted: bool) -> None:
    # A rate needs its sample size, so a quick run takes fewer samples instead.
    shrink = plan.quick and not experiment.repeats
    repeats = math.ceil(experiment.repeats / _QUICK_DIVISOR) if plan.quick else experiment.repeats
    quick_sizes = _quick_sizes(experiment.size)
    full_sizes = {quick_sizes[size] if shrink else size: size for size in experiment.size}
    rows = [(shapes, size) for shapes in experiment.shapes for size in full_sizes]
    columns = []
    for method in experiment.methods:
        nudged = method in experiment.nudged
        for engine in _engines(experiment, method, only_engine):
            names = []
            for shapes, size in rows:
                drawn = tuple(NUDGED_ONE if nudged and shape == 1 else shape for shape in shapes)
                cell = Cell(experiment.measure, method, engine, drawn, size, experiment.workload, repeats)
                if cell not in plan.cells:
                    plan.cells[cell] = planned_record(cell, full_sizes[size])
                names.append(cell.name)
            label = subject(method).label
            in_r, every_view = subject(method, engine).facts.language == R, method in experiment.always_compiled
            heading = experiment.headings.get(method, label)
            columns.append(Column(method, engine, label, heading, nudged, tuple(names), in_r, every_view))
            if len(plan.cells) > MAX_CELLS:
                raise InputError(f"{experiment.name}: the run is past the limit of {MAX_CELLS:,} cells")
    if columns:
        about = experiment.name, experiment.title, experiment.note, experiment.measure, experiment.workload
        grid = experiment.published, experiment.size, tuple(rows), tuple(columns)
        plan.layouts.append(Layout(*about, *grid, experiment.own, restricted))


def make_plan(
    arguments: Sequence[str], quick: bool = False, engine: str | None = None, methods: Sequence[str] = ()
) -> Plan:
    return plan_of(load_all(arguments), quick, engine, methods)


def plan_of(experiments: list[Experiment], quick: bool, engine: str | None, methods: Sequence[str]) -> Plan:
    plan = Plan(quick)
    for experiment in _restrict(experiments, methods) if methods else experiments:
        _add_experiment(plan, experiment, engine, bool(engine or methods))
    if not plan.cells:
        raise InputError("nothing to measure: no method of these experiments runs on that engine")
    return plan
