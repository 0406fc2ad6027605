"""The page that compares machines, and its answer for the front page."""

import math

from betabench.analyse import noise, verdicts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.claims import CLAIMS
from betabench.analyse.comparison import Comparison, compare, is_emulated, is_other_target
from betabench.render import findings_plots
from betabench.render.claims import COUNTS_NOTE, verdict_entry
from betabench.render.comparisons import cpu_blocks, emulation_blocks, kind_text, target_blocks
from betabench.render.document import Block, Entry, Figure, Section, Table, Text, counted, listed, ratio_text
from betabench.render.links import Links
from betabench.render.provenance import clock_note
from betabench.render.replication import measured_views

_MOST_NAMED_CPUS = 4
_ONE_CPU = (
    "There is nothing to compare yet. Run make bench on another machine, copy its folder into results/, and run "
    "make report."
)


def _timed_alike(base: Bench, other: Bench) -> bool:
    protocols = [{run.protocol for run in bench.runs} for bench in (base, other)]
    return base.cpu_target == "native" and not is_emulated(base) and protocols[0] == protocols[1]


def _by_kind(
    benches: list[Bench], fair_only: bool = False
) -> tuple[list[Comparison], list[Comparison], list[Comparison]]:
    """Other CPUs against the first that was timed alike; instruction sets against their own CPU; and emulated runs."""
    cpus, targets, emulated = [], [], []
    for index, bench in enumerate(benches[1:], 1):
        twin = next((each for each in benches[:index] if is_other_target(each, bench)), None)
        if is_emulated(benches[0], bench):
            emulated.append(compare(benches[0], bench))
        elif twin:
            targets.append(compare(twin, bench, fair_only))
        else:
            alike = (each for each in benches[:index] if _timed_alike(each, bench))
            cpus.append(compare(next(alike, benches[0]), bench, fair_only))
    return cpus, targets, emulated


def comparison_blocks(benches: list[Bench]) -> list[Table | Text]:
    """For `betabench compare`."""
    cpus, targets, emulated = _by_kind(benches)
    warnings = dict.fromkeys(warning for bench in benches for warning in noise.noise_warnings(bench))
    notices = [Text(warning, warning=True) for warning in warnings]
    clock = [Text(note.strip()) for note in [clock_note(run for bench in benches for run in bench.runs)] if note]
    return [*notices, *clock, *cpu_blocks(cpus), *target_blocks(targets), *emulation_blocks(emulated)]


def _cpu(bench: Bench) -> str:
    return f"{bench.machine.cpu} ({bench.machine.core})"


def _inventory(benches: list[Bench], links: Links) -> Table:
    rows = []
    for bench in benches:
        machine, floors = bench.machine, [floor for run in bench.runs if (floor := noise.noise_floor(run))]
        noisy = any(map(noise.noise_reasons, bench.runs))
        text = f"{max(floors) - 1:.1%}" + " (noisy)" * noisy if floors else "not measured"
        cpu = f"emulated by {machine.emulator}" if machine.emulator else _cpu(bench)
        facts = (
            cpu + f", {machine.core_type} cores" * bool(machine.core_type),
            machine.architecture,
            machine.system,
            bench.cpu_target,
        )
        name = (
            Entry(bench.label) if bench.for_reference else Entry("", links=((bench.label, links.to(bench, "index")),))
        )
        rows.append([name, *map(Entry, facts), Entry(text, max(floors, default=None), mark="part" * noisy)])
    note = "A run times some cells twice. Nine in ten of them agreed with themselves within its noise floor."
    headings = ["machine", "CPU", "architecture", "system", "instruction set", "noise floor"]
    return Table("machines", "What was measured", headings, rows, [note], prose=True)


def _verdicts(benches: list[Bench]) -> list[Block]:
    real = [bench for bench in benches if bench.cpu_target == "native" and not is_emulated(bench)]
    columns = {
        f"{bench.label}: {VIEWS[view]}": verdicts.outcomes(bench, view)
        for bench in real
        for view in measured_views(bench)
    }
    unmeasured = {verdicts.Verdict.UNMEASURED}
    columns = {name: found for name, found in columns.items() if {*map(verdicts.combined, found.values())} - unmeasured}
    rows = [
        [Entry(f"{number}. {claim}", number), *(verdict_entry(found[claim]) for found in columns.values())]
        for number, claim in enumerate(CLAIMS, 1)
    ]
    table = Table("verdicts", "Each claim on each CPU", ["claim", *columns], rows, [COUNTS_NOTE], prose=True)
    return [table] if len(real) > 1 and columns else []


def machine_sections(benches: list[Bench], links: Links) -> list[Section]:
    cpus, targets, emulated = _by_kind(benches)
    blocks: list[Block] = [*cpu_blocks(cpus)] or [Text(_ONE_CPU)]
    if panels := {f"_{each.other.slug}": findings_plots.machine_against_machine(each) for each in cpus if each.pairs}:
        caption = "Each point is a cell that both timed. Above the line, the other machine is the slower."
        blocks.append(Figure("scatter", caption, panels, narrow=True))
    return [
        Section("inventory", "What was measured", [_inventory(benches, links)]),
        Section("cpus", "Other CPUs", blocks + _verdicts(benches)),
        Section("instruction-sets", "Instruction sets on one CPU", [*target_blocks(targets)]),
        Section("emulated", "Emulated machines", [*emulation_blocks(emulated)]),
    ]


def _largest_change(comparisons: list[Comparison]) -> str:
    changes = [(each, kind, ratio) for each in comparisons for kind, ratio in each.ratios.items() if ratio.against()]
    if not changes:
        return "No method's time changes clearly."
    each, kind, ratio = max(changes, key=lambda change: abs(math.log(change[2].estimate.value)))
    change = f"{kind_text(each.base, kind)} takes {ratio_text(ratio.estimate)} as long"
    return f"The largest change is on {each.other.label}, where {change}."


def machines_answer(benches: list[Bench]) -> Section:
    cpus, targets, _ = _by_kind(benches, fair_only=True)
    texts, names = [], list(dict.fromkeys(_cpu(bench) for bench in benches if not is_emulated(bench)))
    if fair := [each for each in cpus if each.pairs]:
        upsets, rows = sum(len(each.upsets) for each in fair), sum(each.rows for each in fair)
        names_compared = listed(list(dict.fromkeys(bench.label for each in fair for bench in (each.base, each.other))))
        texts.append(f"Between {names_compared}, the fastest method changes in {upsets} of {rows} rows.")
        texts.append(_largest_change(fair))
    if len(names) > 1:
        texts.append(f"The CPUs are {listed(names[:_MOST_NAMED_CPUS] + ['others'] * (len(names) > _MOST_NAMED_CPUS))}.")
    else:
        texts.append(
            f"We cannot say yet: only one kind has been measured, {names[0]}."
            if names
            else "Only an emulator has been measured."
        )
    if unfair := sum(each.unfair for each in cpus):
        texts.append(f"We leave out {counted(unfair, 'time')} that cannot be compared fairly, as Machines explains.")
    if fair := [each for each in targets if each.pairs]:
        texts.append(f"We also compiled for other instruction sets of the same CPU. {_largest_change(fair)}")
    return Section("other-cpus", "What changes on another CPU?", list(map(Text, texts)))
