"""The page that compares machines, and its answer for the front page."""

import math
from dataclasses import replace

from betabench.analyse import noise
from betabench.analyse.benches import Bench
from betabench.analyse.comparison import Comparison, compare, is_emulated, is_other_target
from betabench.machine.names import INSTRUCTION_SETS
from betabench.render import document
from betabench.render.document import Block, Entry, Figure, Section, Table, Text
from betabench.render.pages.claims import across_machines
from betabench.render.pages.links import Links
from betabench.render.pages.machines.comparisons import cpu_blocks, emulation_blocks, kind_text, target_blocks
from betabench.render.pages.machines.factors import factor_tables, language_and_cpu_sentences, movement_figures
from betabench.render.plots import scatter
from betabench.render.words import Words

say = Words("machines/page")

_MOST_SCATTERS = 6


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
            INSTRUCTION_SETS.get(bench.cpu_target, bench.cpu_target),
        )
        name = bench.title if bench.for_reference else document.link_entry(bench.title, links.to(bench, "index"))
        rows.append([name, *facts, Entry(text, max(floors, default=None), mark=("part" if noisy else ""))])
    return say.table("machines", rows)


def _largest_change(comparisons: list[Comparison]) -> str:
    changes = [(each, kind, ratio) for each in comparisons for kind, ratio in each.ratios.items() if ratio.against()]
    if not changes:
        return say("no_change")
    each, kind, ratio = max(changes, key=lambda change: abs(math.log(change[2].estimate.value)))
    change = say("takes_as_long", kind_text=kind_text(each.base, kind), estimate=document.ratio_text(ratio.estimate))
    return say("the_largest_change", each=each, change=change)


def _cpu_text(benches: list[Bench]) -> Text:
    cpus, _, _ = _by_kind(benches, fair_only=True)
    texts = [say("every_cell" if cpus else "one_cpu")]
    if fair := [each for each in cpus if each.pairs]:
        texts.append(_largest_change(fair))
    if unfair := sum(each.unfair for each in cpus):
        texts.append(say("left_out", unfair=document.counted(unfair, "time")))
    return Text(" ".join(texts))


def _target_texts(benches: list[Bench]) -> list[Block]:
    _, targets, _ = _by_kind(benches, fair_only=True)
    fair = [each for each in targets if each.pairs]
    return [Text(_largest_change(fair))] if fair else []


def _folded(name: str, blocks: list[Table | Text]) -> list[Block]:
    """The warnings become a table too, since many machines would make a wall of them."""
    warnings = [[block.text] for block in blocks if isinstance(block, Text) and block.warning]
    texts = [block for block in blocks if isinstance(block, Text) and not block.warning]
    tables = document.unless_empty(say.table("cautions", warnings, name=name))
    tables += [block for block in blocks if isinstance(block, Table)]
    return [*texts, *(replace(table, folded=True) for table in tables)]


def machine_sections(benches: list[Bench], links: Links) -> list[Section]:
    cpus, targets, emulated = _by_kind(benches)
    answer = Text(" ".join(language_and_cpu_sentences(benches)))
    details = [_cpu_text(benches), *_folded("cpus", cpu_blocks(cpus))]
    for_targets = _folded("targets", target_blocks(targets))
    if not links.brief and 0 < len(shown := [each for each in cpus if each.pairs]) <= _MOST_SCATTERS:
        panels = {f"_{each.other.slug}": scatter.machine_against_machine(each) for each in shown}
        details.append(Figure("scatter", say("scatter_caption"), panels, narrow=True))
    return [
        say.section("answer", [answer, *movement_figures(benches), *factor_tables(benches)]),
        say.section("claims", across_machines(benches)),
        say.section("cpus", details),
        say.section("instruction-sets", for_targets[:1] + _target_texts(benches) + for_targets[1:]),
        say.section("emulated", emulation_blocks(emulated)),
        say.section("inventory", [_inventory(benches, links)]),
    ]
