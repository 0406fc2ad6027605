"""The default generator beside other libraries."""

from betabench.analyse import peers
from betabench.analyse.benches import Bench, Result, Study
from betabench.analyse.grid import shipped_studies
from betabench.model.facts import Facts
from betabench.model.shapes import show_shapes
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Section,
    Table,
    Text,
    count_entry,
    estimate_entry,
    link_entry,
    number_entry,
    ratio_text,
)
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


def _headline(bench: Bench, links: Links) -> list[Block]:
    rows = [
        [
            link_entry(title, links.study(bench, studies[0])),
            estimate_entry(gain.mean),
            Entry(library),
            number_entry(gain.least),
            count_entry(len(gain.pairs)),
            number_entry(gain.nanoseconds),
        ]
        for title, studies in _calls(bench, summary=True).items()
        for library, gain in peers.gains(studies).items()
        if gain.is_yardstick
    ]
    headings = say.each("headline_headings")
    caption = say("headline_caption")
    return [Table("headline", caption, headings, rows, [say("conditions")], reading=say("means"))] if rows else []


def _others(bench: Bench) -> list[Block]:
    found, rivals = {}, dict[str, Facts]()
    for title, studies in _calls(bench, summary=True).items():
        if gains := {
            name: gain for name, gain in peers.gains(studies).items() if gain.rival.in_summary and not gain.is_yardstick
        }:
            found[title] = gains
            rivals |= {name: gain.rival for name, gain in gains.items()}
    labels = sorted(rivals, key=lambda name: rivals[name].place)
    rows = [
        [Entry(title), *(estimate_entry(gains[label].mean) if label in gains else NO_VALUE for label in labels)]
        for title, gains in found.items()
    ]
    notes = [say("others_note")]
    notes += [text for rival in rivals.values() for make, text in rival.caveats.items() if make in bench.machine.cpu]
    caption = say("others_caption")
    return (
        [Table("other-libraries", caption, [say("kind_of_call"), *labels], rows, notes, reading=say("means"))]
        if rows
        else []
    )


def _case(result: Result) -> str:
    return f"{show_shapes(result.cell.shapes)}, size {result.cell.size:,}"


def _not_ahead(bench: Bench) -> list[Block]:
    calls = _calls(bench, summary=False)
    rows = [
        [
            Entry(text),
            Entry(label),
            count_entry(count, len(gain.pairs)),
            number_entry(gain.least),
            Entry(_case(gain.worst[1])),
        ]
        for text, studies in calls.items()
        for label, gain in peers.gains(studies).items()
        if (count := gain.not_ahead)
    ]
    if not rows:
        return [Text(say("always_ahead"))] if calls else []
    headings = say.each("behind_headings")
    return [Table("not-ahead", say("behind_caption"), headings, rows)]


def _causes(bench: Bench, links: Links) -> list[Block]:
    blocks: list[Block] = []
    for study in shipped_studies(bench):
        found = ((each, peers.gain_between(study, each.slower, each.faster)) for each in study.declared.findings)
        if texts := [each.text.format(ratio_text(gain.mean)) for each, gain in found if gain]:
            blocks.append(Text(" ".join(texts), ((say("see_the_times"), links.study(bench, study)),)))
    return blocks


def peer_sections(bench: Bench, links: Links) -> list[Section]:
    return [
        Section("lead", say("how_far_ahead_it_is"), _headline(bench, links) + _others(bench)),
        Section("behind", say("where_it_is_not_ahead"), _not_ahead(bench)),
        Section("causes", say("where_the_speed_comes_from"), _causes(bench, links)),
    ]
