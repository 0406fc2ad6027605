"""The cells of a run, each measured once however many tables show it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from betabench.model.cell import Cell
from betabench.model.engines import OTHER_LANGUAGES, VIEWS, R
from betabench.model.errors import InputError
from betabench.model.layouts import Column, Layout
from betabench.model.names import is_users
from betabench.model.records import Record
from betabench.plan.cells import planned_record
from betabench.plan.experiment import Experiment, load
from betabench.plan.files import declared, locate, shipped
from betabench.subjects.catalogue import engines, for_vectors, meanings, runs_on, subject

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
    warnings: list[str] = field(default_factory=list)
    """What was asked for, and is left out or measured on another engine."""

    @property
    def workers(self) -> int:
        return 2 if self.quick else 10

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(cell.method for cell in self.cells))

    def live(self) -> list[Cell]:
        """The cells that have a value, or are still to get one."""
        return [cell for cell, record in self.cells.items() if record.ok]


def _open_to_additions(paths: list[Path]) -> list[Path]:
    """Which of one argument's files --with applies to. Of a group that holds the paper's tables, it is only those."""
    tables = [path for path in paths if path == shipped().get(path.stem) and declared(path.stem).page == "tables"]
    return tables or paths


def load_all(arguments: Sequence[str], beside: Sequence[str] = ()) -> list[Experiment]:
    """The experiments that the arguments name. `beside` holds the values of --with."""
    groups = [locate(argument) for argument in arguments or ["default"]]
    paths = {path.resolve(): path for group in groups for path in group}
    open_to_additions = {path.stem for group in groups for path in _open_to_additions(group)}
    experiments: dict[str, Experiment] = {}
    for path in paths.values():
        if path.stem in experiments:
            raise InputError(f"{path}: another experiment of this run is also named {path.stem!r}; rename one")
        experiments[path.stem] = replace(load(path), beside=tuple(beside) if path.stem in open_to_additions else ())
    return list(experiments.values())


def _workload_of_functions(experiments: list[Experiment]) -> str:
    """A user's function has one signature, and is taken for beta unless every experiment is of vectors."""
    return "dirichlet" if all(each.workload == "dirichlet" for each in experiments) else "fixed"


def _with_r_for_functions(experiment: Experiment, methods: Sequence[str]) -> Experiment:
    """A user's file that names no engines is also timed in R, if a function in R is to stand beside its methods."""
    names = [*experiment.methods, *experiment.beside, *methods]
    has_r_function = any(is_users(name) and subject(name).facts.language == R for name in names)
    if has_r_function and experiment.own and not experiment.names_engines:
        return replace(experiment, engines=(*OTHER_LANGUAGES, *experiment.engines))
    return experiment


def _add_beside(experiments: list[Experiment], files: list[Experiment], engine: str | None) -> list[Experiment]:
    """Add what --with names to each experiment whose workload it offers. `files` are as before --method cut them."""
    for_functions = _workload_of_functions(experiments)

    def offered(experiment: Experiment, name: str) -> list[str]:
        methods = experiment.methods_named(name, engine)
        if is_users(name):
            return methods if experiment.workload == for_functions else []
        return [method for method in methods if experiment.workload in subject(method).workloads]

    for name in dict.fromkeys(name for each in experiments for name in each.beside):
        if not any(offered(each, name) for each in experiments if each.beside):
            workloads = " or ".join(dict.fromkeys(repr(each.workload) for each in experiments if each.beside))
            raise InputError(f"--with {name}: it cannot be added to an experiment of the workload {workloads}")
    extended = []
    for each, file in zip(experiments, files, strict=True):
        beside = [method for name in each.beside for method in offered(each, name)]
        added = [method for method in beside if method not in file.methods]
        methods = tuple(dict.fromkeys([*each.methods, *beside]))
        extended.append(replace(each, methods=methods, added=(*each.added, *added)))
    return extended


def _restrict(experiments: list[Experiment], methods: Sequence[str], engine: str | None) -> list[Experiment]:
    """Keep only `methods`. One that no experiment lists is run on the grids of them all."""

    def listed(experiment: Experiment, name: str) -> set[str]:
        return {*experiment.methods_named(name, engine)} & {*experiment.methods}

    unlisted = [name for name in methods if not any(listed(each, name) for each in experiments)]
    workload = _workload_of_functions(experiments)
    restricted = []
    for each in experiments:
        wanted = {method for name in methods for method in listed(each, name)}
        kept = [method for method in each.methods if method in wanted]
        to_add = unlisted if each.workload == workload else []
        added = [method for name in to_add for method in each.methods_named(name, engine)]
        remaining = tuple(dict.fromkeys(kept + added))
        restricted.append(replace(each, methods=remaining, added=tuple(added), own=each.own or bool(added)))
    return restricted


def _engines(experiment: Experiment, method: str, only: str | None) -> list[str]:
    """The engines on which the experiment measures the method. `only` is the value of --engine."""
    own = subject(method).engines
    is_library = own == ("library",)
    if method in experiment.always_compiled:
        return [own[0]]
    if experiment.measure == "operations":  # they are counted in the source
        return ["python" if "python" in own else own[0]] if only != "library" else []
    if experiment.measure != "time":  # counts are the same on every engine
        return [own[0]] if only != "library" or is_library else []
    wanted = {only} if only else set(experiment.engines)
    has_one_engine = len(own) == 1
    excludes_coded_python = only in ("library", *OTHER_LANGUAGES)
    # A method with no choice of engine stands beside the others, as their reference.
    if is_library or (has_one_engine and not excludes_coded_python):
        wanted.add(own[0])
    return [engine for engine in engines(method) if engine in wanted]


def _departure(experiment: Experiment, method: str, only: str | None) -> str | None:
    """How the method's engines differ from those that the user asked for, if they do."""
    used = _engines(experiment, method, only)
    if only == "library" or method in experiment.always_compiled:
        return None  # the user asked for just this departure
    if is_users(method) and used:
        return None  # a function runs in the language that it is written in
    if not used:
        return f"Left out, for lack of a version on engine {only or ' or '.join(experiment.engines)}"
    file_asks = experiment.own and experiment.names_engines
    asked = [only] if only else experiment.engines if file_asks else []
    if used == ["library"] and any(runs_on(method, engine) for engine in asked):
        return None
    # Library code is the method's version for every engine of its language.
    in_library = [each for each in asked if "library" in used and each not in engines(method) and runs_on(method, each)]
    if missing := [engine for engine in asked if engine not in used + in_library]:
        return f"Measured for {experiment.measure} on engine {' and '.join(used)}, and not on {' or '.join(missing)}"
    return None


def _warnings(plan: Plan, experiments: list[Experiment], engine: str | None, methods: Sequence[str]) -> list[str]:
    """A line for each way in which the plan departs from what was asked, with the methods that it concerns."""
    concerned = defaultdict[str, list[str]](list)
    for experiment in experiments:
        for method in experiment.methods:
            if departure := _departure(experiment, method, engine):
                concerned[departure].append(method)
    listed = {method for experiment in experiments for method in experiment.methods}
    for name in methods:
        possible = {each for method in meanings(name, VIEWS) for each in (method, for_vectors(method))}
        if possible.isdisjoint(listed):
            concerned["Left out, as --method adds a method only to experiments of the workload 'fixed'"].append(name)
        elif engine == "library" and possible.isdisjoint(plan.methods):
            concerned["Left out, as --engine library takes only library code"].append(name)
    return [f"{departure}: {', '.join(dict.fromkeys(names))}." for departure, names in concerned.items()]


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
            added = method in experiment.added
            columns.append(Column(method, engine, label, heading, nudged, tuple(names), in_r, every_view, added))
            if len(plan.cells) > MAX_CELLS:
                raise InputError(f"{experiment.name}: the run is past the limit of {MAX_CELLS:,} measurements")
    if columns:
        about = experiment.name, experiment.title, experiment.note, experiment.measure, experiment.workload
        grid = experiment.published, experiment.size, tuple(rows), tuple(columns)
        plan.layouts.append(Layout(*about, *grid, experiment.own, restricted))


def make_plan(
    arguments: Sequence[str],
    quick: bool = False,
    engine: str | None = None,
    methods: Sequence[str] = (),
    beside: Sequence[str] = (),
) -> Plan:
    return plan_of(load_all(arguments, beside), quick, engine, methods)


def plan_of(experiments: list[Experiment], quick: bool, engine: str | None, methods: Sequence[str]) -> Plan:
    plan = Plan(quick)
    files = [_with_r_for_functions(experiment, methods).resolved(engine) for experiment in experiments]
    experiments = _add_beside(_restrict(files, methods, engine) if methods else files, files, engine)
    for experiment in experiments:
        _add_experiment(plan, experiment, engine, bool(engine or methods))
    plan.warnings = _warnings(plan, experiments, engine, methods)
    if not plan.cells:
        reason = " ".join(plan.warnings) or "No method of these experiments runs on that engine."
        raise InputError(f"nothing to measure. {reason}")
    return plan
