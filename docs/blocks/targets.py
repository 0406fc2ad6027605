"""What an older instruction set costs."""

from betabench.analyse.comparison import compare, is_other_target
from blocks import published
from blocks.markdown import interval, paragraph, table

_KINDS = {"`auto`": ("auto", "compiled", "fixed"), "BS": ("bs", "compiled", "fixed")}


def slowdowns() -> str:
    """Only cells that compare fairly count, so a target that was timed with older code shows a blank."""
    rows, checksums, differing = [], 0, 0
    for machine in published.machines():
        others = [each for each in published.benches() if is_other_target(machine, each)]
        for other in sorted(others, key=lambda each: each.cpu_target):
            found = compare(machine, other, fair_only=True)
            cells = [interval(found.ratios[kind].estimate) if kind in found.ratios else "" for kind in _KINDS.values()]
            rows.append((machine.title, f"`{other.cpu_target}`", *cells))
            checksums += found.checksums
            differing += sum(found.disagreements.values())
    note = f"The seeded output differs from the native build's in {differing:,} of {checksums:,} comparable cells."
    return table(("machine", "target", *_KINDS), rows, 2) + "\n" + paragraph(note)
