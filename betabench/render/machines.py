"""Machines side by side, for the report and for `betabench compare`."""

import math
from dataclasses import replace

from betabench.analyse import noise, verdicts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.claims import CLAIMS
from betabench.analyse.comparison import Comparison, Kind, compare
from betabench.render import findings_plots
from betabench.render.claims import verdict_entry
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Figure,
    Section,
    Table,
    Text,
    estimate_entry,
    ratio_text,
)
from betabench.render.provenance import joint_provenance
from betabench.subjects.base import show_shapes


def _overlapping(benches: list[Bench]) -> list[Comparison]:
    """The first bench against each that shares a timed cell with it."""
    return [each for other in benches[1:] if (each := compare(benches[0], other)).pairs]


def _kind_text(kind: Kind) -> str:
    method, engine, workload = kind
    return (
        method
        + {"python": " (interpreted)", "r": " (in R)"}.get(engine, "")
        + f" ({workload})" * (workload in ("varying", "scalar"))
    )


def _ratio_entry(comparison: Comparison, kind: Kind) -> Entry:
    if (ratio := comparison.ratios.get(kind)) is None:
        return NO_VALUE
    tie = ratio.against() == 0
    return replace(estimate_entry(ratio.estimate, suffix=" tie" * tie), mark="tie" * tie)


def _summary_row(comparison: Comparison) -> list[Entry]:
    rho, differing = comparison.correlation, comparison.disagreements
    outputs = f"differ at {sum(differing.values())} of {comparison.checksums} cells: {', '.join(differing)}"
    return [
        Entry(comparison.other.label),
        Entry(str(len(comparison.pairs)), len(comparison.pairs)),
        Entry("n/a" if rho is None else f"{rho:.3f}", rho),
        Entry(f"{len(comparison.upsets)} of {comparison.rows} rows", len(comparison.upsets)),
        Entry(
            outputs
            if differing
            else f"same at all {comparison.checksums} cells"
            if comparison.checksums
            else "none to compare"
        ),
    ]


def comparison_blocks(benches: list[Bench]) -> list[Table | Text]:
    """Every bench against the first."""
    base, source = benches[0], joint_provenance(benches)
    comparisons = [compare(base, other) for other in benches[1:]]
    warnings = [warning for bench in benches for warning in noise.noise_warnings(bench)]
    for each in comparisons:
        if each.cautions:
            warnings.append(f"Unfair to compare {each.other.label} with {base.label}: {'; '.join(each.cautions)}.")
        if not each.pairs:
            warnings.append(f"{each.other.label} and {base.label} have no timed cell in common.")
    blocks: list[Table | Text] = [Text(warning, warning=True) for warning in dict.fromkeys(warnings)]
    headings = ["machine", "shared cells", "rank correlation", "winner changes", "seeded output"]
    blocks.append(
        Table(
            "summary",
            f"Each machine against {base.label}",
            headings,
            list(map(_summary_row, comparisons)),
            source,
            prose=True,
        )
    )
    if kinds := sorted({kind for each in comparisons for kind in each.ratios}):
        rows = [[Entry(_kind_text(kind)), *(_ratio_entry(each, kind) for each in comparisons)] for kind in kinds]
        note = (
            "Geometric means over shared cells, with 95% intervals between workers; above 1 is slower. A CPU target "
            "changes only Numba's code, so between targets the library methods show how far the machine itself drifted."
        )
        headings = ["method", *(each.other.label for each in comparisons)]
        blocks.append(Table("ratios", f"Time ÷ the time on {base.label}", headings, rows, source, [note]))
    rows = [
        [
            *map(Entry, (each.other.label, VIEWS[upset.view], show_shapes(upset.shapes))),
            Entry(f"{upset.size:,}", upset.size),
            *map(Entry, upset.winners),
        ]
        for each in comparisons
        for upset in each.upsets
    ]
    if rows:
        headings = ["machine", "view", "shapes", "size", f"winner on {base.label}", "winner there"]
        blocks.append(Table("winners", "Where the winner changes, beyond a tie on both", headings, rows, source))
    elif kinds:
        blocks.append(Text("The winner changes in no row, beyond a tie on both machines."))
    return blocks


def _inventory(benches: list[Bench]) -> Table:
    rows = []
    for bench in benches:
        machine, floors = bench.machine, [floor for run in bench.runs if (floor := noise.noise_floor(run))]
        noisy = any(map(noise.noise_reasons, bench.runs))
        text = f"{max(floors) - 1:.0%}" + " (noisy)" * noisy if floors else "not measured"
        facts = (bench.label, f"{machine.cpu} ({machine.core})", machine.architecture, machine.system, bench.cpu_target)
        rows.append([*map(Entry, facts), Entry(text, max(floors, default=None), mark="part" * noisy)])
    note = "The noise floor: nine in ten of the cells that a run timed twice agreed with themselves within this."
    headings = ["machine", "CPU", "architecture", "system", "target", "noise floor"]
    return Table("machines", "What was measured", headings, rows, joint_provenance(benches), [note])


def machine_sections(benches: list[Bench]) -> list[Section]:
    source = joint_provenance(benches)
    sections = [Section("inventory", "Machines", [_inventory(benches)])]
    if len(benches) > 1:
        blocks: list[Block] = list(comparison_blocks(benches))
        if shared := _overlapping(benches):
            caption = "Machine against machine: ns a variate for every shared cell. The line marks equal times."
            blocks.append(Figure("scatter", caption, findings_plots.machine_against_machine(shared), source))
        sections.append(Section("side-by-side", "Side by side", blocks))
    rows = [
        [Entry(bench.label), Entry(view), *map(verdict_entry, verdicts.outcomes(bench, engine).values())]
        for bench in benches
        for engine, view in VIEWS.items()
    ]
    rows = [row for row in rows if any(entry.text != verdicts.Verdict.UNMEASURED for entry in row[2:])] or rows
    headings = ["machine", "view", *(str(number + 1) for number in range(len(CLAIMS)))]
    notes = [f"{number}. {claim}" for number, claim in enumerate(CLAIMS, 1)]
    table = Table("verdicts", "Each claim on each machine", headings, rows, source, notes, keys=2)
    return [*sections, Section("claims", "The paper's claims", [table])]


def _largest_change(comparisons: list[Comparison]) -> list[Block]:
    changes = [(each, kind, ratio) for each in comparisons for kind, ratio in each.ratios.items() if ratio.against()]
    if not changes:
        return []
    each, kind, ratio = max(changes, key=lambda change: abs(math.log(change[2].estimate.value)))
    change = f"{_kind_text(kind)} takes {ratio_text(ratio.estimate)} the time"
    return [Text(f"The largest change: on {each.other.label}, {change}.")]


def machines_answer(benches: list[Bench]) -> Section:
    comparisons = _overlapping(benches)
    blocks: list[Block] = []
    other_cpus = [each for each in comparisons if each.other.machine.fingerprint != each.base.machine.fingerprint]
    if fair := [each for each in other_cpus if not each.cautions]:
        upsets, rows = sum(len(each.upsets) for each in fair), sum(each.rows for each in fair)
        others = f"{len(fair)} other machine{'s' * (len(fair) > 1)}"
        blocks += [Text(f"Across {others}, the winner changes in {upsets} of {rows} rows."), *_largest_change(fair)]
    if len(fair) < len(other_cpus):
        blocks.append(Text("Some machines cannot be compared fairly: their code, versions or sizes differ."))
    cpus = list(dict.fromkeys(f"{bench.machine.cpu} ({bench.machine.core})" for bench in benches))
    opening = "CPUs" if len(cpus) > 1 else "Only one kind of CPU has been measured so far"
    blocks.append(
        Text(f"{opening}: {', '.join(cpus[:4] + ['…'] * (len(cpus) > 4))}.", (("Machines", "machines.html"),))
    )
    if len(other_cpus) < len(comparisons):
        blocks.append(Text("The other instruction sets are the same CPU, and change little but auto's vector code."))
    return Section("cpus", "What changes on another CPU?", blocks)
