"""The default generator beside other libraries."""

from betabench.analyse import peers
from betabench.analyse.benches import Bench, Result, Study
from betabench.analyse.peers import OTHERS, YARDSTICKS, Gain
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Section,
    Table,
    Text,
    estimate_entry,
    figure_text,
    ratio_text,
)
from betabench.render.links import Links
from betabench.subjects.base import show_shapes

_MEANS = "Beside each geometric mean is its 95% interval."
_CONDITIONS = "All times are on one thread, and include set-up and allocation. Above 1, betadraw is the faster."


def _gains(studies: list[Study], names: dict[str, str]) -> dict[str, Gain]:
    return {label: found for name, label in names.items() if (found := peers.gain(studies, name))}


def _number(value: float, digits: int = 3) -> Entry:
    return Entry(figure_text(value, digits), value)


def _headline(bench: Bench, links: Links) -> list[Block]:
    rows = [
        [
            Entry("", links=((text, links.study(bench, studies[0])),)),
            estimate_entry(gain.mean),
            Entry(label),
            _number(gain.least),
            Entry(str(len(gain.pairs)), len(gain.pairs)),
            _number(gain.nanoseconds),
        ]
        for text, studies in peers.calls(bench).items()
        for label, gain in _gains(studies, YARDSTICKS).items()
    ]
    headings = ["kind of call", "times as fast", "as", "at its worst", "cases", "our ns a variate or vector"]
    caption = "betadraw against the usual choice in Python"
    return [Table("headline", caption, headings, rows, [_CONDITIONS], reading=_MEANS)] * bool(rows)


def _others(bench: Bench) -> list[Block]:
    found = {text: gains for text, studies in peers.calls(bench).items() if (gains := _gains(studies, OTHERS))}
    labels = [label for label in OTHERS.values() if any(label in gains for gains in found.values())]
    rows = [
        [Entry(text), *(estimate_entry(gains[label].mean) if label in gains else NO_VALUE for label in labels)]
        for text, gains in found.items()
    ]
    notes = ["“n/a” marks what was not timed."]
    if "MKL" in labels and "AMD" in bench.machine.cpu:
        notes.append("On an AMD CPU, MKL runs its generic kernels, and not those that are tuned for Intel's.")
    caption = "How many times as fast it is as other libraries"
    return [Table("other-libraries", caption, ["kind of call", *labels], rows, notes, reading=_MEANS)] * bool(rows)


def _case(result: Result) -> str:
    return f"{show_shapes(result.cell.shapes)}, size {result.cell.size:,}"


def _not_ahead(bench: Bench) -> list[Block]:
    calls = peers.calls(bench)
    if "peers-sweep" in bench.studies:
        calls["One pair, at sizes from 1 to 10 million"] = [bench.studies["peers-sweep"]]
    rows = [
        [
            Entry(text),
            Entry(label),
            Entry(f"{count} of {len(gain.pairs)}", count),
            _number(gain.least),
            Entry(_case(gain.worst[1])),
        ]
        for text, studies in calls.items()
        for label, gain in _gains(studies, YARDSTICKS | OTHERS).items()
        if (count := gain.not_ahead)
    ]
    if not rows:
        return [Text("It is clearly ahead in every case that was timed here.")] * bool(calls)
    headings = ["kind of call", "against", "cases tied or slower", "times as fast at its worst", "where"]
    return [Table("not-ahead", "Every kind of call in which it ties or loses somewhere", headings, rows)]


def _causes(bench: Bench, links: Links) -> list[Block]:
    blocks: list[Block] = []
    if study := bench.studies.get("peers-bits"):
        algorithm, bits = peers.gain([study], "numpy", "auto-pcg64"), peers.gain([study], "auto-pcg64")
        if algorithm and bits:
            text = (
                f"With NumPy's own random bits, its algorithm is {ratio_text(algorithm.mean)} as fast as NumPy's. Its "
                f"own source of bits makes it {ratio_text(bits.mean)} as fast again."
            )
            if words := peers.gain([study], "auto", "words-xoshiro"):
                text += f" At (1, 1) a variate costs {ratio_text(words.mean)} as much as a raw 64-bit word."
            blocks.append(Text(text, (("See the times.", links.study(bench, study)),)))
    if (study := bench.studies.get("peers-workers")) and (gain := peers.gain([study], "auto", "auto-2-workers")):
        text = f"Two threads are {ratio_text(gain.mean)} as fast as one."
        blocks.append(Text(text, (("See the times.", links.study(bench, study)),)))
    return blocks


def peer_sections(bench: Bench, links: Links) -> list[Section]:
    return [
        Section("lead", "How far ahead it is", _headline(bench, links) + _others(bench)),
        Section("behind", "Where it is not ahead", _not_ahead(bench)),
        Section("causes", "Where the speed comes from", _causes(bench, links)),
    ]
