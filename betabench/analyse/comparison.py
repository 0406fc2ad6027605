"""One bench against another."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Pair, Result, ok_pairs
from betabench.analyse.ranking import Ratio
from betabench.machine.fingerprint import PYTHON_BUILD
from betabench.model.engines import ENGINES, OTHER_LANGUAGES, PYTHON
from betabench.model.facts import Role
from betabench.model.names import is_users, short_name
from betabench.model.shapes import Shapes
from betabench.model.workloads import ARMS

Kind = tuple[str, str, str]
"""A method, its engine and the workload."""

_PROTOCOLS = {
    1: "protocol 1 gives typical times, and later ones undisturbed times",
    2: "the longer timings of protocol 2 hold more interrupts",
}
_SMALL_CALL = 10_000
"""In a smaller sample, the cost of the call from Python can be much of the time."""
_COMPUTED_SHAPES = ("varying", "weights", *ARMS)
"""Their shapes come from NumPy's exp, whose last bit depends on the CPU, so two machines draw from different inputs."""


@dataclass(frozen=True)
class WinnerChange:
    """A row whose winner differs beyond a tie on both benches."""

    view: str
    shapes: Shapes
    size: int
    winners: tuple[str, str]
    results: tuple[Pair, ...]
    """For each winner, its cell on the base and on the other."""


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Bench
    other: Bench
    pairs: list[Pair]
    """The other's cell and the base's, for every cell whose two times can be compared."""
    ratios: dict[Kind, Ratio]
    correlation: float | None
    rows: int
    winner_changes: list[WinnerChange]
    checksums: int
    disagreements: dict[str, int]
    """For each method whose seeded output differs, at how many cells."""
    cautions: list[str]
    unfair: int
    """How many of the pairs the cautions apply to."""
    drift: Ratio | None
    """Between two instruction sets of one CPU, the ratio for the library code, which neither changes."""


RowKey = tuple[str, Shapes, int]
"""The workload, the shapes, and the size that a full run would take."""


def _kind(result: Result) -> Kind:
    return result.cell.method, result.cell.engine, result.cell.workload


def timing_cells(bench: Bench) -> Iterator[tuple[RowKey, Kind, Result]]:
    """With or without a time, whatever their experiment was called. A quick cell stands for the full one."""
    for study in bench.studies.values():
        layout = study.layout
        for series in study.series:
            if layout.measure != "time" or series.facts.role is Role.PRIMITIVE:  # primitives are compared by price
                continue
            for (_, size), result in zip(layout.rows, series.results, strict=True):
                full_size = layout.full_size[0] if len(layout.full_size) == 1 else size
                yield (layout.workload, result.cell.shapes, full_size), _kind(result), result


@functools.lru_cache(maxsize=64)
def _cells(bench: Bench) -> dict[RowKey, dict[Kind, Result]]:
    """Every cell that was tried."""
    rows: dict[RowKey, dict[Kind, Result]] = defaultdict(dict)
    for key, kind, result in timing_cells(bench):
        known = rows[key].get(kind)
        if (result.ok or result.status.is_fault) and not (known and _recency(known) >= _recency(result)):
            rows[key][kind] = result
    return rows


def _recency(result: Result) -> tuple[int, bool, str]:
    return result.run.header.format, not result.run.header.quick, result.run.header.turn


def renamed_functions(base: Bench, other: Bench) -> dict[str, str]:
    """A user's function in `other`, and its name in `base`: by its file's name, or as the only one left over."""
    ours, theirs = (
        {kind[0] for row in _cells(each).values() for kind in row if is_users(kind[0])} for each in (base, other)
    )
    ours, theirs = ours - theirs, theirs - ours
    found = {new: old for new in sorted(theirs) for old in sorted(ours) if short_name(new) == short_name(old)}
    ours, theirs = ours - {*found.values()}, theirs - found.keys()
    return found | ({theirs.pop(): ours.pop()} if len(ours) == len(theirs) == 1 else {})


def shared_cells(base: Bench, other: Bench) -> list[Pair]:
    """The other's cell and the base's, wherever both were tried."""
    renamed, ours = renamed_functions(base, other), _cells(base)
    return [
        (result, ours[key][kind])
        for key, row in _cells(other).items()
        for (method, engine, workload), result in row.items()
        if (kind := (renamed.get(method, method), engine, workload)) in ours.get(key, {})
    ]


def _in_view(result: Result, view: str, kinds: list[Kind]) -> bool:
    if result.cell.engine != "library":
        return result.cell.engine == view
    return result.facts.language == ENGINES[view].language or all(kind[1] not in OTHER_LANGUAGES for kind in kinds)


def _winner_change(base: dict[Kind, Result], other: dict[Kind, Result], kinds: list[Kind]) -> tuple[Kind, Kind] | None:
    first, second = (min(kinds, key=lambda kind: row[kind].per_variate) for row in (base, other))
    if first == second or not ranking.clearly_slower(base[second], base[first]):
        return None
    return (first, second) if ranking.clearly_slower(other[first], other[second]) else None


def _depends_on_interpreter(result: Result) -> bool:
    cell, facts = result.cell, result.facts
    return facts.language == PYTHON and (cell.engine == "python" or facts.calls_python or cell.size < _SMALL_CALL)


def cautions(pairs: list[Pair], code_counts: bool = True) -> list[str]:
    """Differences that make the comparison unfair. Only what bears on a shared cell counts."""
    found, edited, untold = [], dict[str, None](), dict[str, None]()
    for other, base in pairs:
        first, second = other.record.depends, base.record.depends
        if first is None or second is None or first.same_suite(second):
            continue
        if first.protocol != second.protocol:
            found.append(
                f"they were timed in different ways (protocol {first.protocol} against {second.protocol}: "
                f"{_PROTOCOLS.get(min(first.protocol, second.protocol), 'see the manual')})"
            )
        elif not (first.known and second.known):
            found.append(f"the code may differ for {base.cell.method}, which loads some that cannot be seen")
        elif first.same_code(second) is None:
            untold[base.cell.method] = None
        elif first.code != second.code:
            edited[base.cell.method] = None
        for library in sorted(first.libraries.keys() & second.libraries.keys()):
            if (theirs := first.libraries[library]) != (ours := second.libraries[library]):
                found.append(f"the version of {library} differs ({theirs} against {ours})")
        builds = {each.run.header.versions.get(PYTHON_BUILD) for each in (other, base)}
        if len(builds) > 1 and _depends_on_interpreter(base):
            how = "may differ, since one run did not record it" if None in builds else "differs"
            found.append(f"the build of Python, which sets the speed of interpreted code and small calls, {how}")
    if edited and code_counts:
        found.append(f"the code differs for {', '.join(edited)}")
    if untold and code_counts:
        found.append(f"the code may differ for {', '.join(untold)}, since one run is of a release with other hashes")
    if any(result.run.header.quick for pair in pairs for result in pair):
        found.append("a quick run takes part")
    if any(other.cell.size != base.cell.size for other, base in pairs):
        found.append("the sample size differs, so set-up weighs differently")
    return list(dict.fromkeys(found))


def _should_draw_alike(first: Result, second: Result) -> bool:
    """Whether the code, the seed and the shapes are the same."""
    one, two = first.run.header, second.run.header
    if first.cell.workload in _COMPUTED_SHAPES and one.machine.fingerprint != two.machine.fingerprint:
        return False
    ours, theirs = first.record.depends, second.record.depends
    return first.name == second.name and one.seed == two.seed and bool(ours and theirs and ours.same_code(theirs))


def seeded_output(pairs: list[Pair]) -> list[tuple[str, bool]]:
    """For each pair that should have drawn the same values, its method and whether they differ."""
    return [
        (x.cell.method, x.record.checksum != y.record.checksum)
        for x, y in pairs
        if x.record.checksum and y.record.checksum and _should_draw_alike(x, y)
    ]


def is_emulated(*benches: Bench) -> bool:
    return any(bench.machine.emulator for bench in benches)


def is_other_target(base: Bench, other: Bench) -> bool:
    return base.machine.fingerprint == other.machine.fingerprint and base.cpu_target != other.cpu_target


@functools.lru_cache(maxsize=64)
def compare(base: Bench, other: Bench, fair_only: bool = False) -> Comparison:
    """With `fair_only`, an unfair cell is left out, and so is the contest of its row."""
    if fair_only and not (whole := compare(base, other, False)).unfair:
        return whole
    shared = ok_pairs(shared_cells(base, other))
    pairs, controls = [] if is_emulated(base, other) else shared, []
    if is_other_target(base, other):
        controls = [pair for pair in pairs if pair[0].cell.engine == "library"]
        pairs = [pair for pair in pairs if pair[0].cell.engine == "compiled"]
    unfair = {pair[1] for pair in pairs if cautions([pair])}
    left_out = unfair if fair_only else set()
    kept = [pair for pair in pairs if pair[1] not in left_out]
    twin, by_kind = {ours: theirs for theirs, ours in pairs}, defaultdict[Kind, list[Pair]](list)
    for pair in kept:
        by_kind[_kind(pair[1])].append(pair)
    winner_changes, rows = [], 0
    for (_, shapes, _), row in _cells(base).items():
        ours = {kind: result for kind, result in row.items() if result in twin}
        theirs, kinds = {kind: twin[result] for kind, result in ours.items()}, list(ours)
        for view in sorted({engine for _, engine, _ in kinds} - {"library"}) or ["compiled"]:
            # The libraries would win every interpreted row, and auto every compiled one.
            field = [kind for kind in kinds if _in_view(ours[kind], view, kinds)]
            published = [kind for kind in field if kind[1] == view and not ours[kind].facts.chooses]
            field = published if len(published) > 1 else field
            if len(field) > 1 and left_out.isdisjoint(ours[kind] for kind in field):
                rows += 1
                if winners := _winner_change(ours, theirs, field):
                    results = tuple((ours[kind], theirs[kind]) for kind in winners)
                    size, methods = ours[field[0]].cell.size, (winners[0][0], winners[1][0])
                    winner_changes.append(WinnerChange(view, shapes, size, methods, results))
    seeded = seeded_output(shared)
    return Comparison(
        base,
        other,
        kept,
        {kind: ranking.ratio(found) for kind, found in sorted(by_kind.items())},
        ranking.rank_correlation([x.per_variate for x, _ in kept], [y.per_variate for _, y in kept]),
        rows,
        winner_changes,
        len(seeded),
        dict(Counter(method for method, differs in seeded if differs)),
        cautions(pairs),
        len(unfair),
        ranking.ratio(controls) if controls else None,
    )
