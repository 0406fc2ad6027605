"""The page that compares machines, and its answer for the front page."""

import math

from betabench.analyse import noise
from betabench.analyse.benches import Bench
from betabench.analyse.comparison import Comparison, compare, is_emulated, is_other_target
from betabench.render import document
from betabench.render.document import Block, Entry, Figure, Section, Table, Text
from betabench.render.pages.claims import across_machines
from betabench.render.pages.comparisons import cpu_blocks, emulation_blocks, kind_text, target_blocks
from betabench.render.pages.links import Links
from betabench.render.pages.provenance import clock_note
from betabench.render.plots import scatter
from betabench.render.words import Words

say = Words("machines")

_MOST_NAMED_CPUS = 4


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
        text = f"{max(floors) - 1:.1%}" + (" (noisy)" if noisy else "") if floors else say("not_measured")
        cpu = say("emulated_by", machine=machine) if machine.emulator else _cpu(bench)
        facts = (
            cpu + (f", {machine.core_type} cores" if machine.core_type else ""),
            machine.architecture,
            machine.system,
            bench.cpu_target,
        )
        name = bench.label if bench.for_reference else document.link_entry(bench.label, links.to(bench, "index"))
        rows.append([name, *facts, Entry(text, max(floors, default=None), mark=("part" if noisy else ""))])
    return say.table("machines", rows)


def machine_sections(benches: list[Bench], links: Links) -> list[Section]:
    cpus, targets, emulated = _by_kind(benches)
    blocks: list[Block] = [*cpu_blocks(cpus)] or [Text(say("one_cpu"))]
    if panels := {f"_{each.other.slug}": scatter.machine_against_machine(each) for each in cpus if each.pairs}:
        blocks.append(Figure("scatter", say("scatter_caption"), panels, narrow=True))
    return [
        say.section("inventory", [_inventory(benches, links)]),
        say.section("cpus", blocks + across_machines(benches)),
        say.section("instruction-sets", target_blocks(targets)),
        say.section("emulated", emulation_blocks(emulated)),
    ]


def _largest_change(comparisons: list[Comparison]) -> str:
    changes = [(each, kind, ratio) for each in comparisons for kind, ratio in each.ratios.items() if ratio.against()]
    if not changes:
        return say("no_change")
    each, kind, ratio = max(changes, key=lambda change: abs(math.log(change[2].estimate.value)))
    change = say("takes_as_long", kind_text=kind_text(each.base, kind), estimate=document.ratio_text(ratio.estimate))
    return say("the_largest_change", each=each, change=change)


def machines_answer(benches: list[Bench]) -> Section:
    cpus, targets, _ = _by_kind(benches, fair_only=True)
    texts, names = [], list(dict.fromkeys(_cpu(bench) for bench in benches if not is_emulated(bench)))
    if fair := [each for each in cpus if each.pairs]:
        winner_changes, rows = sum(len(each.winner_changes) for each in fair), sum(each.rows for each in fair)
        names_compared = document.listed(
            list(dict.fromkeys(bench.label for each in fair for bench in (each.base, each.other)))
        )
        texts.append(say("winner_changes", names_compared=names_compared, winner_changes=winner_changes, rows=rows))
        texts.append(_largest_change(fair))
    if len(names) > 1:
        named = names if len(names) <= _MOST_NAMED_CPUS else [*names[:_MOST_NAMED_CPUS], "others"]
        texts.append(say("the_cpus_are", names=document.listed(named)))
    else:
        texts.append(say("only_one_cpu", names=names[0]) if names else say("only_an_emulator"))
    if unfair := sum(each.unfair for each in cpus):
        texts.append(say("left_out", unfair=document.counted(unfair, "time")))
    if fair := [each for each in targets if each.pairs]:
        texts.append(say("instruction_sets", largest_change=_largest_change(fair)))
    return say.section("other-cpus", list(map(Text, texts)))
