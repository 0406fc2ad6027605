"""Each comparison's verdict, beside the paper's effect and ours."""

from collections.abc import Iterator

from betabench.analyse.benches import Bench
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.findings import on_each_machine
from betabench.analyse.replication.paper import Paper
from betabench.analyse.replication.verdicts import Outcome, Verdict
from betabench.model.engines import VIEWS
from betabench.model.shapes import show_shapes
from betabench.papers import MAIN
from betabench.render.document import Block, Entry, Section, Table, Text, count_entry, estimate_entry, listed
from betabench.render.pages.links import Links, row_anchor
from betabench.render.pages.replication import measured_views
from betabench.render.words import Words

say = Words("claims")

_MARKS = {
    Verdict.REPLICATES: "holds",
    Verdict.SMALLER: "part",
    Verdict.NO_DIFFERENCE: "level",
    Verdict.REVERSED: "fails",
}
_MOST_LINKS = 3


def verdict_text(outcome: Outcome) -> str:
    if outcome.verdict is Verdict.BORDERLINE:
        return say("borderline", best=outcome.spans[0], worst=outcome.spans[-1])
    return say("over_twice") if outcome.over_twice_the_size else outcome.verdict


def verdict_entry(outcome: Outcome | None) -> Entry:
    """With our effect and its interval."""
    if outcome is None:
        return Entry(say("not_measured"), mark="absent")
    effect = estimate_entry(outcome.effect)
    text = say("verdict_and_effect", verdict=verdict_text(outcome), effect=effect.text)
    return Entry(text, effect.number, effect.bounds, mark=_MARKS.get(outcome.verdict, ""))


def statement(outcome: Outcome) -> str:
    comparison = outcome.comparison
    kind = "inferred_statement" if comparison.inferred else "reference_statement" if comparison.needs else "statement"
    return say(kind, id=outcome.id, comparison=comparison)


def _key(paper: Paper, outcome: Outcome, anchor: str = "") -> Entry:
    return Entry(statement(outcome), list(paper.comparisons).index(outcome.id), anchor=anchor)


def _true_here(outcome: Outcome, bench: Bench, view: str, links: Links) -> Entry | None:
    if outcome.comparison.of_spreads:
        return None
    count, places = count_entry(outcome.pairs - len(outcome.exceptions), outcome.pairs), []
    if len(outcome.exceptions) <= _MOST_LINKS < outcome.pairs:
        for cell in outcome.exceptions:
            target = links.study(bench, cell.study, row_anchor(cell.study, view, cell.row))
            places.append((say("not_at", shapes=show_shapes(cell.shapes)), target))
    return Entry(count.text, count.number, links=tuple(places))


def _evidence(paper: Paper, bench: Bench, view: str, links: Links) -> Iterator[list[object]]:
    for outcome in verdicts.outcomes(paper, bench, view):
        there = None
        if outcome.printed_exceptions is not None:
            there = count_entry(outcome.pairs - outcome.printed_exceptions, outcome.pairs)
        verdict = Entry(verdict_text(outcome), mark=_MARKS.get(outcome.verdict, ""))
        here = _true_here(outcome, bench, view, links)
        yield [_key(paper, outcome), outcome.printed, outcome.effect, verdict, there, here]


def _evidence_tables(paper: Paper, bench: Bench, views: list[str], links: Links) -> list[Table]:
    found = {view: list(_evidence(paper, bench, view, links)) for view in views}
    return [
        say.table("evidence", rows, paper=paper, view=view, title=VIEWS[view]) for view, rows in found.items() if rows
    ]


def _limits(paper: Paper, bench: Bench, views: list[str]) -> list[Block]:
    """The counts that match, and all that has no verdict."""
    matching, printed = verdicts.matching_counts(paper, bench)
    texts = [say("matching_counts", matching=matching, printed=printed)] if printed else []
    measured = {outcome.id for view in views for outcome in verdicts.outcomes(paper, bench, view)}
    if lacking := [
        say("lacking", id=name, each=each) for name, each in paper.comparisons.items() if name not in measured
    ]:
        texts.append(say("not_measured_here", comparisons="; ".join(lacking)))
    if paper.not_measured:
        texts.append(say("never_measured", things="; ".join(paper.not_measured)))
    return [Text(text) for text in texts]


def reference_text(paper: Paper) -> Text:
    return Text(paper.reference, ((f"doi:{paper.doi}", f"https://doi.org/{paper.doi}"),) if paper.doi else ())


def other_papers_section(paper: Paper, bench: Bench, links: Links) -> Section:
    views = list(paper.views)
    blocks: list[Block] = []
    if tables := _evidence_tables(paper, bench, views, links):
        opening = [text for text in (reference_text(paper), Text(paper.caveat)) if text.text]
        blocks = [*opening, *tables, *_limits(paper, bench, views)]
    return Section(paper.id, say("heading", paper=paper), blocks)


def claims_sections(bench: Bench, links: Links) -> list[Section]:
    views = list(measured_views(bench))
    blocks: list[Block] = [Text(say("rule", margin=verdicts.MARGIN - 1)), Text(MAIN.words["stand_ins"])]
    blocks += [*_evidence_tables(MAIN, bench, views, links), *_limits(MAIN, bench, views)]
    departures = say.table("departures", MAIN.departures)
    return [say.section("verdicts", blocks), say.section("set-up", [departures])]


def across_machines(benches: list[Bench]) -> list[Block]:
    blocks: list[Block] = []
    for view, title in VIEWS.items():
        if len(columns := on_each_machine(MAIN, benches, view)) < 2:
            continue
        rows, differing = [], []
        for name, found in verdicts.by_comparison(columns).items():
            first = next(iter(found.values()))
            differs = verdicts.differ(found.values())
            if differs and first.comparison.counts:
                differing.append(name)
            mark = Entry(say("differs"), mark="part") if differs else Entry(say("agrees"))
            rows.append([_key(MAIN, first), mark, first.printed, *(verdict_entry(found.get(each)) for each in columns)])
        rows.sort(key=lambda row: getattr(row[0], "number", 0))
        finding = say("these_differ", ids=listed(differing)) if differing else say("none_differs")
        blocks.append(say.table("across-machines", rows, columns, view=view, title=title, finding=finding))
    return blocks
