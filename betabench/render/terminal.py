"""Tables and advice as plain text."""

from collections.abc import Iterable, Iterator

from betabench.analyse import noise
from betabench.analyse.advice import Candidate
from betabench.analyse.benches import Bench
from betabench.render.document import Table, Text, figure_text, interval_text
from betabench.subjects.base import Shapes, show_shapes
from betabench.subjects.user_code import is_users

_RUNNERS_UP = 4


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()


def _table_lines(table: Table) -> Iterator[str]:
    yield f"\n{table.caption}"
    rows = [[entry.words + f" ({entry.interval})" * bool(entry.interval) for entry in row] for row in table.rows]
    for row, above in reversed(list(zip(rows[1:], rows, strict=False))):
        row[0] = "" if table.keys > 1 and row[0] == above[0] else row[0]
    yield from _aligned([table.headings, *rows])
    yield from filter(None, [table.finding, *table.notes])


def blocks_text(blocks: Iterable[Table | Text]) -> str:
    lines: list[str] = []
    for block in blocks:
        lines += ["Warning: " * block.warning + block.text] if isinstance(block, Text) else _table_lines(block)
    return "\n".join(lines).strip()


def _candidate_row(candidate: Candidate, best: Candidate) -> list[str]:
    seconds, cell = candidate.seconds, candidate.basis.cell
    unit, factor = next(
        ((unit, factor) for unit, factor in (("s", 1), ("ms", 1e3)) if seconds.value * factor >= 1), ("µs", 1e6)
    )
    floor = noise.noise_floor(candidate.basis.run) or 1.0
    tie = candidate is not best and (seconds.low <= best.seconds.high or seconds.value <= best.seconds.value * floor)
    basis = (
        f"{'measured at' if candidate.measured else 'computed from'} {show_shapes(cell.shapes)}, {cell.size:,} draws"
    )
    remarks = ["quick run"] * candidate.basis.run.header.quick
    remarks += [f"approximate: {error}"] if (error := candidate.basis.record.error) else []
    return [
        candidate.method,
        f"{figure_text(seconds.value * factor)} {unit} ({interval_text(seconds.scaled(factor))})",
        f"{seconds.value / best.seconds.value:.2f}×" + " tie" * tie,
        "; ".join([basis, *remarks]),
    ]


def advice_text(
    bench: Bench, is_this_machine: bool, shipped: bool, shapes: Shapes, size: int, found: list[Candidate]
) -> str:
    whose = f"this machine's results ({bench.label})"
    lines = []
    if shipped:
        whose = f"the results of {bench.label} ({bench.machine.cpu})"
        lines.append(f"You have no results for this, so it rests on {whose}, which ship with betabench.")
    elif not is_this_machine:
        whose = f"the results of {bench.label} ({bench.machine.cpu})"
        lines.append(f"There are no results for this machine, so this rests on {whose}.")
    lines.append(f"Use {found[0].method} for {size:,} draws of Beta{show_shapes(shapes)}, by {whose}, set-up included:")
    shown = [each for place, each in enumerate(found) if place <= _RUNNERS_UP or is_users(each.method)]
    rows = [_candidate_row(candidate, found[0]) for candidate in shown]
    return "\n".join([*lines, *_aligned([["method", "time (95%)", "ratio", "rests on"], *rows])])
