"""Each claim's verdict, size and evidence."""

from collections.abc import Iterator
from itertools import chain

from betabench.analyse.benches import Bench
from betabench.analyse.estimates import Estimate
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.paper import Evidence, Paper, Size
from betabench.analyse.replication.verdicts import Outcome, Verdict
from betabench.model.engines import VIEWS
from betabench.model.shapes import show_shapes
from betabench.papers import MAIN
from betabench.render.document import Block, Entry, Section, Table, Text, capitalised, counted, interval_text
from betabench.render.pages.links import Links, row_anchor
from betabench.render.pages.replication import measured_views
from betabench.render.words import Words

say = Words("claims")

_MARKS = {Verdict.HOLDS: "holds", Verdict.IN_PART: "part", Verdict.FAILS: "fails", Verdict.UNMEASURED: "absent"}
_MOST_LINKS = 3
COUNTS_NOTE = say("counts_note")


def verdict_entry(outcomes: list[Outcome]) -> Entry:
    """With the share of its comparisons that bear it out, so that a near miss does not read like a wide one."""
    verdict, kept = verdicts.combined(outcomes), [outcome for outcome in outcomes if outcome.part.counts]
    total, tied = sum(len(each.evidence) for each in kept), sum(each.count(0) for each in kept)
    count = f"{sum(each.count(1) for each in kept)} of {total}" + (f", {tied} tied" if tied else "")
    return Entry(f"{verdict} ({count})" if total else verdict, mark=_MARKS.get(verdict, ""))


def _size(outcome: Outcome) -> Size | None:
    return outcome.part.size(outcome.ratio.value) if outcome.part.size and outcome.ratio else None


def size_sentence(ours: Outcome, theirs: Outcome) -> str:
    """The paper's side leaves out what the two share."""
    here, there = _size(ours), _size(theirs)
    if not (here and there):
        return ""
    amount = there.amount if here.direction == there.direction else f"{there.amount} {there.direction}"
    return capitalised(say("size_beside_the_papers", here=here, amount=amount))


def telling_size(ours: list[Outcome], theirs: list[Outcome]) -> str:
    """The size of one comparison of a claim: of one that does not hold, if there is any."""
    both = sorted(zip(ours, theirs, strict=True), key=lambda pair: pair[0].verdict is Verdict.HOLDS)
    return next(filter(None, (size_sentence(*pair) for pair in both if pair[0].part.counts)), "")


def _places(bench: Bench, links: Links, engine: str, word: str, found: list[Evidence]) -> Iterator[tuple[str, str]]:
    for index, each in enumerate(found[:_MOST_LINKS]):
        place = each.place
        more = say("and_more", count=len(found) - _MOST_LINKS) if index == _MOST_LINKS - 1 < len(found) - 1 else ""
        target = links.study(bench, place.study, row_anchor(place.study, engine, place.row))
        yield f"{word if index == 0 else ''}{show_shapes(place.shapes)}{more}", target


def _above_one(ratio: Estimate) -> Estimate:
    return ratio if ratio.value >= 1 else Estimate(1 / ratio.value, 1 / ratio.high, 1 / ratio.low)


def _outcome_entry(outcome: Outcome, where: tuple[Bench, Links, str] | None = None) -> Entry:
    if not outcome.evidence:
        return Entry(say("not_measured"), mark="absent")
    verdict = f"is {outcome.verdict}" if outcome.verdict is Verdict.CLOSE else outcome.verdict
    true, pairs, tied = outcome.count(1), counted(len(outcome.evidence), "pair"), outcome.count(0)
    text = say("outcome", verdict=verdict, true=true, pairs=pairs) + (say("and_tied_at", tied=tied) if tied else ".")
    if size := _size(outcome):
        interval = interval_text(_above_one(outcome.ratio)) if outcome.ratio and where else ""
        text += " " + capitalised(size.text) + (say("a_ratio_of", interval=interval) if interval else ".")
    places: tuple[tuple[str, str], ...] = ()
    if where and outcome.count(1) and outcome.count(-1):  # the exceptions
        side, word = (-1, say("it_is_false_at")) if outcome.count(-1) <= outcome.count(1) else (1, say("it_is_true_at"))
        places = tuple(_places(*where, word, [each for each in outcome.evidence if each.side == side]))
    return Entry(text, mark=_MARKS.get(outcome.verdict, ""), links=places)


def other_papers_section(paper: Paper, bench: Bench, links: Links) -> Section:
    found = {view: list(chain(*verdicts.outcomes(paper, bench, view).values())) for view in paper.views}
    rows = [
        [
            Entry(both[0].part.text + "."),
            *(_outcome_entry(each, (bench, links, view)) for view, each in zip(found, both, strict=True)),
        ]
        for both in zip(*found.values(), strict=True)
        if any(each.evidence for each in both)
    ]
    own, headings = Words("claims", **paper.words), ["claim", *(VIEWS[view] for view in found)]
    table = Table(
        own("table_name", paper=paper), own("caption", paper=paper), headings, rows, [own("note")], prose=True
    )
    return Section(paper.claims[0].id, own("heading", paper=paper), [table] if rows else [])


def claims_sections(bench: Bench, links: Links) -> list[Section]:
    views = measured_views(bench)
    found = {view: verdicts.outcomes(MAIN, bench, view) for view in views}
    summary, sections = [], []
    for number, (claim, printed) in enumerate(verdicts.printed_outcomes(MAIN).items(), 1):
        ours = {view: found[view][claim] for view in views}
        key = Entry(f"{number}. {claim.text}", number, links=((say("see_the_evidence"), f"#claim-{number}"),))
        summary.append([key, *map(verdict_entry, [printed, *ours.values()])])
        rows = [
            [
                Entry(f"{theirs.part.text}." + (say("for_reference") if not theirs.part.counts else "")),
                _outcome_entry(theirs),
                *(_outcome_entry(each[index], (bench, links, view)) for view, each in ours.items()),
            ]
            for index, theirs in enumerate(printed)
        ]
        table = say.table("evidence", rows, views.values(), number=number, claim=claim)
        sections.append(Section(f"claim-{number}", say("claim_title", number=number), [table]))
    table = say.table("claims", summary, views.values(), counts_note=COUNTS_NOTE)
    blocks: list[Block] = [Text(say("rules")), Text(MAIN.words["stand_ins"]), table]
    return [Section("verdicts", say("the_verdicts"), blocks), *sections]
