"""An experiment file, checked in full before anything is measured."""

import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from betabench.model.declaration import Declaration
from betabench.model.engines import VIEWS
from betabench.model.errors import InputError, nearest
from betabench.model.names import VECTORS_PREFIX
from betabench.model.numerals import count_from
from betabench.model.records import Measure
from betabench.model.shapes import Shapes
from betabench.model.text import is_blank, printable, printable_line
from betabench.model.workloads import ARMS, VECTORS, WORKLOADS, WRITTEN, width
from betabench.model.written_calls import CALLS
from betabench.plan import published
from betabench.plan.files import Written, declaration, read_toml, shipped
from betabench.subjects.catalogue import for_vectors, library_names, meanings, spelling
from betabench.verify.sampling import CHUNK
from betabench.verify.shapes import PAPER

MAX_SIZE = 10_000_000
MAX_ROWS = 1000
MAX_WIDTH = 50
MAX_REGION_POINTS = 200


@dataclass(frozen=True)
class Experiment:
    name: str
    title: str
    measure: str
    methods: tuple[str, ...]
    shapes: tuple[Shapes, ...]
    size: tuple[int, ...]
    engines: tuple[str, ...] = ("python", "compiled")
    workload: str = "fixed"
    repeats: int = 0
    nudged: tuple[str, ...] = ()
    always_compiled: tuple[str, ...] = ()
    headings: dict[str, str] = field(default_factory=dict)
    published: str = ""
    note: str = ""
    own: bool = False
    """Whether it is a user's, and not a shipped one as it stands."""
    names_engines: bool = False
    """Whether the file has the key `engines`."""
    beside: tuple[str, ...] = ()
    """The names that --with gave it."""
    added: tuple[str, ...] = ()
    """Those of its methods that came from the command line, and not from its file."""

    def methods_named(self, name: str, engine: str | None) -> list[str]:
        """The methods that a name stands for here. `engine`, if given, replaces the experiment's own engines."""
        if self.workload in VECTORS:  # R has no built-in generator of vectors
            return [for_vectors(method) for method in meanings(name, ())]
        return meanings(name, [engine] if engine else self.engines)

    def resolved(self, engine: str | None) -> "Experiment":
        """The experiment with each name replaced by the methods that it stands for."""

        def methods(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(dict.fromkeys(method for name in names for method in self.methods_named(name, engine)))

        # Only a name's first method takes its heading, since two with one heading would hide each other.
        headings = {self.methods_named(name, engine)[0]: heading for name, heading in self.headings.items()}
        return replace(
            self,
            methods=methods(self.methods),
            nudged=methods(self.nudged),
            always_compiled=methods(self.always_compiled),
            headings=headings,
        )


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text in quotes, not {value!r}")
    return printable(" ".join(value.split()))


def _visible_text(value: Any) -> str:
    text = _text(value)
    if is_blank(text):
        raise InputError(f"{value!a} is blank; give some visible text, or leave it out")
    return text


def _one_of(valid: Collection[str]) -> Callable[[Any], str]:
    def parse(value: Any) -> str:
        word = _text(value).lower()
        if word not in valid:
            raise InputError(f"unknown value {value!r}; the nearest valid spelling is {nearest(word, valid)!r}")
        return word

    return parse


def _list_of(parse: Callable[[Any], Any], may_be_empty: bool = False) -> Callable[[Any], tuple[Any, ...]]:
    def parse_all(value: Any) -> tuple[Any, ...]:
        if value == [] and not may_be_empty:
            raise InputError("the list is empty; give at least one item")
        return tuple(dict.fromkeys(map(parse, value if isinstance(value, list) else [value])))

    return parse_all


def _method(value: Any) -> str:
    return spelling(_text(value))


def _methods(value: Any) -> tuple[str, ...]:
    every = [name for name in library_names() if not name.startswith(VECTORS_PREFIX)]
    words = [word.strip() for text in _list_of(_text)(value) for word in text.split(",")]
    names = (name for word in words for name in (every if word.lower() == "all" else [_method(word)]))
    return tuple(dict.fromkeys(names))


def _shapes(value: Any) -> Shapes:
    if not isinstance(value, list) or not value:
        raise InputError(f"{value!r} is not a list of shapes such as [2, 5]")
    if not all(type(shape) in (int, Written) and 0 < shape <= sys.float_info.max for shape in value):
        raise InputError(f"bad shape in {value!r}: each must be a positive, finite number")
    return tuple(map(float, value))


def _grid(value: Any) -> tuple[Shapes, ...]:
    if str(value).lower() in ("paper", "['paper']"):
        return tuple(PAPER)
    one_row = isinstance(value, list) and value and not any(isinstance(item, list) for item in value)
    return _list_of(_shapes)([value] if one_row else value)


def _size(value: Any) -> int:
    number = count_from(str(getattr(value, "text", value))) if isinstance(value, str | float) else value
    if type(number) not in (int, float) or not 1 <= number <= MAX_SIZE or number != int(number):
        raise InputError(f"{value!r} is not a whole number from 1 to the limit of {MAX_SIZE:,}")
    return int(number)


def _headings(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise InputError(f'expected a table such as {{ ba = "Cheng" }}, not {value!r}')
    return {_method(name): _visible_text(heading) for name, heading in value.items()}


_WORKLOADS_OF = {
    "time": tuple(name for name in WORKLOADS if name != "power"),
    "uniforms": ("fixed", "power"),
    "ks-rate": ("fixed", "dirichlet"),
    "ljung-box-rate": ("fixed", "dirichlet"),
}
_REQUIRED = {
    "measure": 'measure = "time"',
    "methods": 'methods = ["bb", "numpy"]',
    "shapes": "shapes = [[2, 5]]",
    "size": "size = 10000",
}
_PARSERS: dict[str, Callable[[Any], Any]] = {
    "title": _text,
    "note": _text,
    "measure": _one_of([measure.value for measure in Measure]),
    "methods": _methods,
    "shapes": _grid,
    "size": _list_of(_size),
    "engines": _list_of(_one_of(VIEWS)),
    "workload": _one_of(WORKLOADS),
    "repeats": _size,
    "nudged": _list_of(_method, may_be_empty=True),
    "always_compiled": _list_of(_method, may_be_empty=True),
    "headings": _headings,
    "published": lambda value: _one_of(published.table_names())(value),
}


def _bad_row(shapes: Shapes, workload: str, sizes: tuple[int, ...]) -> str | None:
    numbers = WORKLOADS[workload].numbers
    if workload == WRITTEN:
        known = len(shapes) == 1 and shapes[0] in CALLS
        return None if known else f"{list(shapes)} is not the number of a call, from [1] to [{max(CALLS)}]"
    if len(shapes) == 1:
        return f"[{shapes[0]:g}] is not a list of shapes such as [2, 5]"
    if len(numbers) == 2 and len(shapes) != 2:
        return f'{list(shapes)} is not a pair; vectors need workload = "dirichlet"'
    if numbers and len(shapes) != len(numbers):
        return f"{list(shapes)} does not fit workload {workload!r}, whose rows are [{', '.join(numbers)}]"
    if len(shapes) > MAX_WIDTH:
        return f'{len(shapes)} weights are past the limit of {MAX_WIDTH}; workload = "weights" takes more'
    if workload in ("varying", "weights", *ARMS) and min(shapes) < 0.05:
        return "varying shapes start at 0.05"
    if workload in ("weights", *ARMS) and not (shapes[2].is_integer() and shapes[2] >= 2):
        return f"the number of {numbers[2]} in {list(shapes)} must be whole, and at least 2"
    if workload in ARMS and any(size % shapes[2] for size in sizes):
        return f"the size counts the draws of all the arms, so it must be a multiple of {shapes[2]:g}"
    if workload == "truncated" and not shapes[2] < shapes[3] <= 1:
        return f"the bounds in {list(shapes)} must have low < high ≤ 1"
    return None


def _conflict(experiment: Experiment) -> tuple[str, str] | None:
    """The first key that does not fit with the others, and why."""
    if (rows := len(experiment.shapes) * len(experiment.size)) > MAX_ROWS:
        return "shapes", f"a grid of {rows:,} rows is past the limit of {MAX_ROWS:,}"
    for shapes in experiment.shapes:
        if reason := _bad_row(shapes, experiment.workload, experiment.size):
            return "shapes", reason
        if experiment.workload in VECTORS and width(shapes, experiment.workload) * max(experiment.size) > MAX_SIZE // 2:
            return "size", f"size × weights is past the limit of {MAX_SIZE // 2:,}"
    if experiment.workload not in _WORKLOADS_OF.get(experiment.measure, ("fixed",)):
        return "workload", f"{experiment.workload!r} does not go with measure {experiment.measure!r}"
    if experiment.measure.endswith("-rate") != bool(experiment.repeats):
        return "repeats", "a rejection rate needs it, and no other measure takes it"
    if experiment.repeats and min(experiment.size) < 20:
        return "size", "a rejection rate needs samples of at least 20"
    if experiment.measure in ("ks", "ks-rate", "ljung-box-rate") and max(experiment.size) > CHUNK:
        return "size", f"for this measure the limit is {CHUNK:,}"
    if experiment.measure == "region" and max(experiment.size) > MAX_REGION_POINTS:
        return "size", f"a region's grid has at most {MAX_REGION_POINTS} points a side"
    if experiment.workload == "scalar" and experiment.size != (1,):
        return "size", "a scalar draw has size 1"
    if experiment.workload == WRITTEN and experiment.size != (1,):
        return "size", "a written call has size 1, since its text says how much it draws"
    if experiment.workload == "varying" and max(experiment.size) > MAX_SIZE // 5:
        return "size", f"with varying shapes the limit is {MAX_SIZE // 5:,}"
    listed = {method for name in experiment.methods for method in meanings(name, VIEWS)}
    for key in ("nudged", "always_compiled", "headings"):
        for name in getattr(experiment, key):
            if listed.isdisjoint(meanings(name, VIEWS)):
                return key, f"{name!r} is not among the methods"
    return None


def _grid_keys(path: Path) -> dict[str, Any]:
    return {key: value for key, value in read_toml(path).items() if key not in Declaration.__struct_fields__}


def load(path: Path) -> Experiment:
    values: dict[str, Any] = {}
    declaration(path)  # it is checked here, and read by the report
    for spelled, value in _grid_keys(path).items():
        key = spelled.strip().lower()
        if key not in _PARSERS:
            hint = f"the nearest valid spelling is {nearest(key, _PARSERS)!r}"
            raise InputError(f"{path}: unknown key {spelled!r}; {hint}")
        if key in values:
            raise InputError(f"{path}: key {key!r} is given twice")
        try:
            values[key] = _PARSERS[key](value)
        except InputError as error:
            raise InputError(f"{path}: key {key!r}: {error}") from None
    for key in _REQUIRED:
        if key not in values:
            raise InputError(f"{path}: key {key!r} is missing; add a line such as {_REQUIRED[key]}")
    original = shipped().get(path.stem)
    own = original is None or (path != original and _grid_keys(original) != _grid_keys(path))
    name = printable_line(path.stem)
    title = name if is_blank(values.get("title", "")) else values["title"]
    experiment = Experiment(name=name, own=own, names_engines="engines" in values, **{**values, "title": title})
    if conflict := _conflict(experiment):
        raise InputError(f"{path}: key {conflict[0]!r}: {conflict[1]}")
    return experiment.resolved(None) if experiment.workload in VECTORS else experiment
