"""Tables and advice as plain text."""

from collections.abc import Iterable, Iterator

from betabench.analyse import noise
from betabench.analyse.advice import Candidate
from betabench.analyse.benches import Bench
from betabench.model.names import is_users
from betabench.model.shapes import Shapes, show_shapes
from betabench.render.document import Table, Text, figure_text, interval_text
from betabench.render.words import Words

say = Words("terminal")

_RUNNERS_UP = 4


def aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()


def _table_lines(table: Table) -> Iterator[str]:
    yield f"\n{table.caption}"
    rows = [[entry.words + (f" ({entry.interval})" if entry.interval else "") for entry in row] for row in table.rows]
    for row, above in reversed(list(zip(rows[1:], rows, strict=False))):
        row[0] = "" if table.keys > 1 and row[0] == above[0] else row[0]
    yield from aligned([table.headings, *rows])
    yield from filter(None, [table.finding, *table.notes])


def blocks_text(blocks: Iterable[Table | Text]) -> str:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Text):
            lines.append(f"Warning: {block.text}" if block.warning else block.text)
        else:
            lines += _table_lines(block)
    return "\n".join(lines).strip()


def _candidate_row(candidate: Candidate, best: Candidate) -> list[str]:
    seconds, cell = candidate.seconds, candidate.basis.cell
    unit, factor = next(
        ((unit, factor) for unit, factor in (("s", 1), ("ms", 1e3)) if seconds.value * factor >= 1), ("µs", 1e6)
    )
    floor = noise.noise_floor(candidate.basis.run) or 1.0
    tie = candidate is not best and (seconds.low <= best.seconds.high or seconds.value <= best.seconds.value * floor)
    how = "measured at" if candidate.measured else "computed from"
    basis = f"{how} {show_shapes(cell.shapes)}, {cell.size:,} draws"
    remarks = [say("quick_run")] if candidate.basis.run.header.quick else []
    remarks += [f"approximate: {error}"] if (error := candidate.basis.record.error) else []
    return [
        candidate.method,
        f"{figure_text(seconds.value * factor)} {unit} ({interval_text(seconds.scaled(factor))})",
        f"{seconds.value / best.seconds.value:.2f}×" + (" tie" if tie else ""),
        "; ".join([basis, *remarks]),
    ]


def advice_text(
    bench: Bench, is_this_machine: bool, shipped: bool, shapes: Shapes, size: int, found: list[Candidate]
) -> str:
    whose = say("own_results" if is_this_machine and not shipped else "others_results", bench=bench)
    lines = []
    if shipped:
        lines.append(say("from_shipped", whose=whose))
    elif not is_this_machine:
        lines.append(say("from_elsewhere", whose=whose))
    lines.append(say("advice", method=found[0].method, size=size, shapes=show_shapes(shapes), whose=whose))
    shown = [each for place, each in enumerate(found) if place <= _RUNNERS_UP or is_users(each.method)]
    rows = [_candidate_row(candidate, found[0]) for candidate in shown]
    return "\n".join([*lines, *aligned([say.each("advice_headings"), *rows])])
