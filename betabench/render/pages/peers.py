"""The default generator beside other libraries."""

from dataclasses import replace

from betabench.analyse import peers
from betabench.analyse.benches import Bench, Result, Study
from betabench.analyse.grid import shipped_studies
from betabench.model.facts import Facts
from betabench.model.shapes import show_shapes
from betabench.render.document import Block, Section, Table, Text, count_entry, link_entry, ratio_text, unless_empty
from betabench.render.pages.links import Links
from betabench.render.words import Words

say = Words("peers")


def _calls(bench: Bench, summary: bool) -> dict[str, list[Study]]:
    found = {}
    for call, studies in peers.calls(bench):
        fewer = studies[0].quick and studies[0].layout.workload != "scalar"
        if call.in_summary or not summary:
            found[say("quick_call", call=call) if fewer else call.title] = studies
    return found


def _headline(bench: Bench, links: Links) -> list[Table]:
    rows = []
    for title, studies in _calls(bench, summary=True).items():
        call = link_entry(title, links.study(bench, studies[0]))
        for library, gain in peers.gains(studies).items():
            if gain.is_yardstick:
                rows.append([call, gain.mean, library, gain.least, len(gain.pairs), gain.nanoseconds])
    return unless_empty(say.table("headline", rows))


def _others(bench: Bench) -> list[Table]:
    found, rivals = {}, dict[str, Facts]()
    for title, studies in _calls(bench, summary=True).items():
        if gains := {
            name: gain for name, gain in peers.gains(studies).items() if gain.rival.in_summary and not gain.is_yardstick
        }:
            found[title] = gains
            rivals |= {name: gain.rival for name, gain in gains.items()}
    labels = sorted(rivals, key=lambda name: rivals[name].place)
    rows = [
        [title, *(gains[label].mean if label in gains else None for label in labels)] for title, gains in found.items()
    ]
    caveats = [text for rival in rivals.values() for make, text in rival.caveats.items() if make in bench.machine.cpu]
    table = say.table("other-libraries", rows, labels)
    return unless_empty(replace(table, notes=table.notes + caveats))


def _case(result: Result) -> str:
    return say("case", shapes=show_shapes(result.cell.shapes), size=result.cell.size)


def _not_ahead(bench: Bench) -> list[Block]:
    calls = _calls(bench, summary=False)
    rows = [
        [text, label, count_entry(count, len(gain.pairs)), gain.least, _case(gain.worst[1])]
        for text, studies in calls.items()
        for label, gain in peers.gains(studies).items()
        if (count := gain.not_ahead)
    ]
    if not rows:
        return [Text(say("always_ahead"))] if calls else []
    return [say.table("not-ahead", rows)]


def _causes(bench: Bench, links: Links) -> list[Block]:
    blocks: list[Block] = []
    for study in shipped_studies(bench):
        found = ((each, peers.gain_between(study, each.slower, each.faster)) for each in study.declared.findings)
        if texts := [each.text.format(ratio_text(gain.mean)) for each, gain in found if gain]:
            blocks.append(Text(" ".join(texts), ((say("see_the_times"), links.study(bench, study)),)))
    return blocks


def peer_sections(bench: Bench, links: Links) -> list[Section]:
    return [
        say.section("lead", _headline(bench, links) + _others(bench)),
        say.section("behind", _not_ahead(bench)),
        say.section("causes", _causes(bench, links)),
    ]
