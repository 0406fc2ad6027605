"""The section that gives each claim its verdict, its size and its evidence."""

from collections.abc import Iterator

from betabench.analyse import verdicts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.claims import Evidence
from betabench.analyse.verdicts import Outcome, Verdict
from betabench.render.document import Block, Entry, Section, Table, Text, interval_text
from betabench.render.links import Links, row_anchor
from betabench.render.provenance import provenance
from betabench.render.replication import NO_R, measured_views
from betabench.subjects.base import show_shapes

_MARKS = {Verdict.HOLDS: "holds", Verdict.IN_PART: "part", Verdict.FAILS: "fails", Verdict.UNMEASURED: "absent"}
_MOST_LINKS = 3
_BASELINE = "The paper's own tables"
_NOTE = (
    "A pair of shapes counts for or against a comparison only if its 95% interval and the run's noise floor clear the "
    "threshold; the printed figures have no intervals. Sizes are geometric means over the pairs. The built-in is "
    "rbeta in R, and NumPy's otherwise. In R, NINIGL is the paper's own, Runuran's, if that is installed; "
    "otherwise it is ours, compiled."
)


def verdict_entry(outcomes: list[Outcome]) -> Entry:
    """With the share of its comparisons that bear it out, so that a near miss does not read like a wide one."""
    verdict, counted = verdicts.combined(outcomes), [outcome for outcome in outcomes if outcome.part.counts]
    total, tied = sum(len(each.evidence) for each in counted), sum(each.count(0) for each in counted)
    count = f"{sum(each.count(1) for each in counted)} of {total}" + f", {tied} tied" * bool(tied)
    return Entry(f"{verdict} ({count})" if total else verdict, mark=_MARKS.get(verdict, ""))


def _size(outcome: Outcome) -> str:
    return outcome.part.size(outcome.ratio.value) if outcome.part.size and outcome.ratio else ""


def size_sentence(ours: Outcome, theirs: Outcome) -> str:
    """Such as "BA is 4% faster than BB here, 20% in the paper": the paper's side leaves out what the two share."""
    here, there = _size(ours).split(), _size(theirs).split()
    if not (here and there):
        return ""
    start = next(index for index, word in enumerate(there) if word[0].isdigit() and index)
    end = start + 1 + (there[start + 1] == "times")
    end += ("faster" in here) != ("faster" in there)
    sentence = f"{' '.join(here)} here, {' '.join(there[start:end])} in the paper."
    return sentence[0].upper() + sentence[1:]


def _places(bench: Bench, links: Links, engine: str, word: str, found: list[Evidence]) -> Iterator[tuple[str, str]]:
    for index, each in enumerate(found[:_MOST_LINKS]):
        place = each.place
        more = f" and {len(found) - _MOST_LINKS} more" if index == _MOST_LINKS - 1 < len(found) - 1 else ""
        target = links.study(bench, place.study, row_anchor(place.study, engine, place.row))
        yield f"{word * (index == 0)}{show_shapes(place.shapes)}{more}", target


def _outcome_entry(outcome: Outcome, where: tuple[Bench, Links, str] | None = None) -> Entry:
    if not outcome.evidence:
        return Entry(outcome.verdict, mark="absent")
    text = f"{outcome.verdict}: true at {outcome.count(1)} of {len(outcome.evidence)} pairs"
    text += f", tied at {outcome.count(0)}" * bool(outcome.count(0))
    if size := _size(outcome):
        interval = interval_text(outcome.ratio) if outcome.ratio and where else ""
        text += f"; {size}" + f" (ratio {interval})" * bool(interval)
    places: tuple[tuple[str, str], ...] = ()
    if where and outcome.count(1) and outcome.count(-1):  # the exceptions
        side, word = (-1, "Not at ") if outcome.count(-1) <= outcome.count(1) else (1, "True at ")
        places = tuple(_places(*where, word, [each for each in outcome.evidence if each.side == side]))
    return Entry(f"{text}.", mark=_MARKS.get(outcome.verdict, ""), links=places)


def _hungs_table(bench: Bench, links: Links) -> list[Block]:
    found = {view: next(iter(verdicts.hungs_outcomes(bench, view).values())) for view in ("python", "compiled")}
    rows = [
        [
            Entry(both[0].part.text),
            *(_outcome_entry(each, (bench, links, view)) for view, each in zip(found, both, strict=True)),
        ]
        for both in zip(*found.values(), strict=True)
        if any(each.evidence for each in both)
    ]
    caption, headings = (
        "Hung's guidelines, which are another paper's claim",
        ["comparison", *map(VIEWS.__getitem__, found)],
    )
    return [Table("claims-hung", caption, headings, rows, provenance(bench), prose=True)] if rows else []


def claims_section(bench: Bench, links: Links) -> Section:
    views, source = measured_views(bench), provenance(bench)
    found, leading = {engine: verdicts.outcomes(bench, engine) for engine in views}, next(iter(views))
    summary, details = [], []
    for number, (claim, printed) in enumerate(verdicts.printed_outcomes().items(), 1):
        ours = {engine: found[engine][claim] for engine in views}
        key = Entry(f"{number}. {claim}", number, links=(("evidence", f"#claim-{number}"),))
        sizes = [size_sentence(*both) for both in zip(ours[leading], printed, strict=True) if both[0].part.counts]
        summary.append([key, *map(verdict_entry, [printed, *ours.values()]), Entry(" ".join(filter(None, sizes[:2])))])
        for index, theirs in enumerate(printed):
            text = f"{number}. {theirs.part.text}" + " (for reference only)" * (not theirs.part.counts)
            entries = [_outcome_entry(each[index], (bench, links, engine)) for engine, each in ours.items()]
            details.append(
                [Entry(text, number, anchor=f"claim-{number}" * (index == 0)), _outcome_entry(theirs), *entries]
            )
    headings = [_BASELINE, *views.values()]
    lead = "The verdict on the paper is that of R, its own language. The other views say what carries over."
    note = "In brackets: at how many comparisons, each of two methods at one pair of shapes, the claim is borne out."
    blocks: list[Block] = [
        Text(lead) if "r" in views else Text(NO_R, warning=True),
        Table(
            "claims",
            "The claims",
            ["claim", *headings, f"size ({views[leading]})"],
            summary,
            source,
            [note],
            prose=True,
        ),
        Table("claims-evidence", "The evidence", ["comparison", *headings], details, source, [_NOTE], prose=True),
        *_hungs_table(bench, links),
    ]
    return Section("replication", "Which of the paper's claims hold", blocks, "Claims")
