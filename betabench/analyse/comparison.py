"""One bench against another."""

import functools
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Result
from betabench.analyse.ranking import Ratio
from betabench.errors import InputError, nearest
from betabench.subjects.base import Shapes

Kind = tuple[str, str, str]
"""A method, its engine and the workload."""


@dataclass(frozen=True)
class Upset:
    """A row whose winner differs beyond a tie on both benches."""

    experiment: str
    view: str
    shapes: Shapes
    size: int
    winners: tuple[str, str]


@dataclass(frozen=True, eq=False)
class Comparison:
    base: Bench
    other: Bench
    pairs: list[tuple[Result, Result]]
    """The other's cell and the base's, for every cell that both timed."""
    ratios: dict[Kind, Ratio]
    correlation: float | None
    rows: int
    upsets: list[Upset]
    checksums: int
    disagreements: dict[str, int]
    """For each method whose seeded output differs, at how many cells."""
    cautions: list[str]


def pick(benches: list[Bench], name: str) -> Bench:
    """By label (`machine@target`), by folder name, or by a machine's name if it has only one target."""
    wanted = name.removesuffix("@native").lower()
    found = [bench for bench in benches if bench.label == name]
    found = found or [bench for bench in benches if wanted in (bench.label.lower(), bench.slug)]
    found = found or [bench for bench in benches if wanted == bench.machine.name.lower()]
    if len(found) != 1:
        labels = [bench.label for bench in benches]
        raise InputError(f"no one machine is called {name!r}; the nearest is {nearest(name, labels)!r}, among {labels}")
    return found[0]


@functools.lru_cache(maxsize=64)
def _rows(bench: Bench) -> dict[tuple[Any, ...], dict[Kind, Result]]:
    """Timed cells by row. A study with one size matches whatever its size, so that quick runs can be compared."""
    rows: dict[tuple[Any, ...], dict[Kind, Result]] = defaultdict(dict)
    for name, study in bench.studies.items():
        layout = study.layout
        for series in study.series if layout.measure == "time" else ():
            for (shapes, size), result in zip(layout.rows, series.results, strict=True):
                if result.ok:
                    kind = series.column.method, series.column.engine, layout.workload
                    rows[name, shapes, size if len(layout.full_size) > 1 else 0][kind] = result
    return rows


def _in_view(result: Result, view: str, kinds: list[Kind]) -> bool:
    if result.cell.engine != "library":
        return result.cell.engine == view
    in_r = "r" in result.record.depends.libraries if result.record.depends else False
    return in_r == (view == "r") or all(engine != "r" for _, engine, _ in kinds)


def _upset(base: dict[Kind, Result], other: dict[Kind, Result], kinds: list[Kind]) -> tuple[str, str] | None:
    first, second = (min(kinds, key=lambda kind: row[kind].per_variate) for row in (base, other))
    beaten = [(base[second], base[first]), (other[first], other[second])]
    return (
        (first[0], second[0])
        if first != second and all(ranking.ratio([pair]).against() > 0 for pair in beaten)
        else None
    )


def _cautions(pairs: list[tuple[Result, Result]]) -> list[str]:
    """Differences that make the comparison unfair. Only what bears on a shared cell counts."""
    found, edited = [], dict[str, None]()
    for other, base in pairs:
        first, second = other.record.depends, base.record.depends
        if first is None or second is None:
            continue
        if first.protocol != second.protocol:
            found.append(
                f"they were timed in different ways (protocol {first.protocol} against {second.protocol}: "
                "protocol 1 gives typical times, and later ones undisturbed times)"
            )
        elif first.code != second.code:
            edited[base.cell.method] = None
        for library in sorted(first.libraries.keys() & second.libraries.keys()):
            if (theirs := first.libraries[library]) != (ours := second.libraries[library]):
                found.append(f"the version of {library} differs ({theirs} against {ours})")
    if edited:
        found.append(f"the code differs for {', '.join(edited)}")
    if any(result.run.header.quick for pair in pairs for result in pair):
        found.append("a quick run takes part")
    if any(other.cell.size != base.cell.size for other, base in pairs):
        found.append("the sample size differs, so set-up weighs differently")
    return list(dict.fromkeys(found))


@functools.lru_cache(maxsize=64)
def compare(base: Bench, other: Bench) -> Comparison:
    base_rows, other_rows = _rows(base), _rows(other)
    by_kind: dict[Kind, dict[str, tuple[Result, Result]]] = defaultdict(dict)
    upsets, rows = [], 0
    for key in (key for key in base_rows if key in other_rows):
        ours, theirs = base_rows[key], other_rows[key]
        kinds = [kind for kind in ours if kind in theirs]
        for kind in kinds:
            by_kind[kind][ours[kind].name] = theirs[kind], ours[kind]
        for view in sorted({engine for _, engine, _ in kinds} - {"library"}) or ["compiled"]:
            if len(field := [kind for kind in kinds if _in_view(ours[kind], view, kinds)]) > 1:
                rows += 1
                if winners := _upset(ours, theirs, field):
                    upsets.append(Upset(key[0], view, key[1], ours[field[0]].cell.size, winners))
    pairs = [pair for found in by_kind.values() for pair in found.values()]
    seeded = [
        (x.cell.method, x.record.checksum != y.record.checksum)
        for x, y in pairs
        if x.name == y.name and x.run.header.seed == y.run.header.seed and x.record.checksum and y.record.checksum
    ]
    return Comparison(
        base,
        other,
        pairs,
        {kind: ranking.ratio(found.values()) for kind, found in sorted(by_kind.items())},
        ranking.rank_correlation([x.per_variate for x, _ in pairs], [y.per_variate for _, y in pairs]),
        rows,
        upsets,
        len(seeded),
        dict(Counter(method for method, differs in seeded if differs)),
        _cautions(pairs),
    )
