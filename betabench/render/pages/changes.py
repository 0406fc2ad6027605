"""Before and after, cell by cell."""

from collections import Counter

from betabench.analyse import noise
from betabench.analyse.benches import Bench, Result
from betabench.analyse.changes import MethodChanges, changes
from betabench.analyse.comparison import cautions
from betabench.analyse.ranking import Ratio
from betabench.render.document import Table, Text, figure_text, unless_empty
from betabench.render.words import Words

say = Words("changes")

_MOST_CELLS = 120
"""Beyond this, the cells that stayed are counted and not listed."""
_WORDS = {-1: "faster", 0: "stayed", 1: "slower"}


def _time(result: Result) -> str:
    return figure_text(result.per_variate * 1e9) if result.ok else result.status


def _verdict(ratio: Ratio | None) -> list[object]:
    return [ratio.estimate, _WORDS[ratio.against()]] if ratio else ["", ""]


def _code(method: MethodChanges) -> str:
    depends = [(each.before.record.depends, each.after.record.depends) for each in method.cells]
    answers = {old.same_code(new) for old, new in depends if old and new}
    if False in answers:
        return "changed"
    return "unknown" if None in answers else "same"


def change_blocks(before: Bench, after: Bench) -> list[Table | Text]:
    methods = changes(before, after)
    cells = [(method, cell) for method in methods for cell in method.cells]
    if not cells:
        return [Text(say("nothing_in_common", before=before, after=after), warning=True)]
    blocks: list[Table | Text] = [
        Text(say("run_is_noisy", run=run, reasons="; ".join(reasons)), warning=True)
        for run in dict.fromkeys(before.runs + after.runs)
        if (reasons := noise.noise_reasons(run))
    ]
    if others := cautions([(cell.after, cell.before) for _, cell in cells], code_counts=False):
        blocks.append(Text(say("apart_from_the_code", others="; ".join(others)), warning=True))
    rows = [
        [method.label, cell.where, _time(cell.before), _time(cell.after), *_verdict(ratio)]
        for method, cell in cells
        if (ratio := cell.ratio) is None or ratio.against() or len(cells) <= _MOST_CELLS
    ]
    blocks += unless_empty(say.table("cells", rows, before=before, after=after))
    rows = []
    for method in methods:
        counts = Counter(ratio.against() for cell in method.cells if (ratio := cell.ratio))
        tally = ", ".join(f"{counts[side]} {word}" for side, word in _WORDS.items() if counts[side])
        rows.append([method.label, _code(method), *_verdict(method.mean), tally])
    return [*blocks, say.table("means", rows)]
