"""The sections on whether the paper replicates."""

from collections import Counter
from collections.abc import Iterator

from betabench.analyse import replication, verdicts
from betabench.analyse.benches import Bench
from betabench.analyse.claims import Evidence
from betabench.analyse.grid import paper_tables
from betabench.analyse.verdicts import Outcome
from betabench.render import findings_plots
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Table, Text, estimate_entry, ratio_text
from betabench.render.links import Links, row_anchor
from betabench.render.provenance import provenance
from betabench.render.studies import VIEWS
from betabench.subjects.base import show_shapes

_MARKS = {verdicts.HOLDS: "holds", verdicts.IN_PART: "part", verdicts.FAILS: "fails", verdicts.UNMEASURED: "absent"}
_MOST_LINKS = 3


def verdict_entry(outcomes: list[Outcome]) -> Entry:
    verdict = verdicts.combined(outcomes)
    return Entry(verdict, mark=_MARKS.get(verdict, ""))


def _places(bench: Bench, links: Links, engine: str, word: str, found: list[Evidence]) -> Iterator[tuple[str, str]]:
    for index, each in enumerate(found[:_MOST_LINKS]):
        place = each.place
        more = f" and {len(found) - _MOST_LINKS} more" if index == _MOST_LINKS - 1 < len(found) - 1 else ""
        target = links.study(bench, place.study, row_anchor(place.study, engine, place.row))
        yield f"{word * (index == 0)}{show_shapes(place.shapes)}{more}", target


def _outcome_entry(bench: Bench, links: Links, engine: str, outcome: Outcome) -> Entry:
    if not outcome.evidence:
        return Entry(outcome.verdict, mark="absent")
    sides = {side: [each for each in outcome.evidence if each.side == side] for side in (1, 0, -1)}
    ratio = f"{'mean' if outcome.part.at_least else 'furthest'} {ratio_text(outcome.ratio)}; " if outcome.ratio else ""
    text = f"{outcome.verdict}: {ratio}{len(sides[1])} for, {len(sides[-1])} against, {len(sides[0])} tied."
    if sides[1] and sides[-1]:
        places = [
            *_places(bench, links, engine, "for: ", sides[1]),
            *_places(bench, links, engine, "against: ", sides[-1]),
        ]
    else:
        studies = {each.place.study: None for each in outcome.evidence}
        places = [(study.layout.name, links.study(bench, study, row_anchor(study, engine, 0))) for study in studies]
    return Entry(text, mark=_MARKS.get(outcome.verdict, ""), links=tuple(places))


def claims_section(bench: Bench, links: Links) -> Section:
    found, source = {engine: verdicts.outcomes(bench, engine) for engine in VIEWS}, provenance(bench)
    summary, details = [], []
    for number, claim in enumerate(found["python"], 1):
        link = (("evidence", f"#claim-{number}"),)
        summary.append(
            [Entry(f"{number}. {claim}", number, links=link), *(verdict_entry(found[e][claim]) for e in VIEWS)]
        )
        for index, both in enumerate(zip(*(found[engine][claim] for engine in VIEWS), strict=True)):
            key = Entry(f"{number}. {both[0].part.text}", number, anchor=f"claim-{number}" * (index == 0))
            details.append([key, *(_outcome_entry(bench, links, e, each) for e, each in zip(VIEWS, both, strict=True))])
    note = (
        "A pair of shapes counts for or against a comparison only if its 95% interval, and the run's noise floor, "
        "clear the threshold. Means are geometric, with 95% intervals between workers. The built-in is NumPy."
    )
    blocks: list[Block] = [
        Table("claims", "The claims", ["claim", *VIEWS.values()], summary, source, prose=True),
        Table("claims-evidence", "The evidence", ["comparison", *VIEWS.values()], details, source, [note], prose=True),
    ]
    return Section("replication", "Which of the paper's claims hold", blocks, "Claims")


def _rho(value: float | None) -> Entry:
    return NO_VALUE if value is None else Entry(f"{value:.2f}", value)


def all_orderings(bench: Bench) -> Counter[str]:
    return sum(map(replication.orderings, paper_tables(bench)), Counter())


def agreement_section(bench: Bench, links: Links) -> Section:
    source, rows = provenance(bench), []
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: replication.points(study, engine) for engine in VIEWS}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            counts = replication.orderings(study) if study in paper_tables(bench) else Counter()
            shares = [
                Entry(f"{counts[key] / counts.total():.0%}", counts[key] / counts.total()) if counts else NO_VALUE
                for key in ("algorithms", "interpreter", "neither")
            ]
            name = Entry("", index, links=((study.layout.name, links.study(bench, study)),))
            rows.append([name, *(_rho(replication.correlation(points[engine])) for engine in VIEWS), *shares])
    headings = ["table", "ρ as published", "ρ all compiled", "algorithms", "interpreter", "neither"]
    note = (
        "ρ is Spearman's rank correlation with the printed table, over its cells. Each pair of methods in a printed "
        "row is an ordering: it belongs to the algorithms if we see it, beyond a tie, with everything compiled; to the "
        "interpreter if we see it only as published; and otherwise to neither."
    )
    blocks: list[Block] = [Table("agreement", "Agreement with each published table", headings, rows, source, [note])]
    if views := {
        title: found for engine, title in VIEWS.items() if (found := replication.distinct_points(bench, engine))
    }:
        caption = "Every timed cell of the paper: our time against the published one. The line marks equal times."
        blocks.append(Figure("against-published", caption, findings_plots.against_published(views), source))
    if costs := replication.interpreter_cost(bench):
        rows = [[Entry(label), estimate_entry(cost, suffix="×")] for label, cost in costs.items()]
        caption = "What the interpreter costs each method: interpreted ÷ compiled"
        blocks.append(Table("interpreter", caption, ["method", "ratio"], rows, source, folded=True))
    return Section("published", "Ours against published", blocks, "Agreement")


def replication_answer(bench: Bench) -> Section:
    blocks: list[Block] = []
    for engine, view in VIEWS.items():
        counts = Counter(map(verdicts.combined, verdicts.outcomes(bench, engine).values()))
        words = {verdicts.HOLDS: "hold", verdicts.IN_PART: "hold in part", verdicts.FAILS: "fail"}
        words |= {verdicts.CLOSE: "too close to call", verdicts.UNMEASURED: "not measured"}
        tally = ", ".join(
            f"{counts[key]} {key if counts[key] == 1 else word}" for key, word in words.items() if counts[key]
        )
        rho = replication.correlation(replication.distinct_points(bench, engine))
        agreement = "" if rho is None else f" Rank correlation with its times: {rho:.2f}."
        if counts[verdicts.UNMEASURED] < counts.total():
            blocks.append(Text(f"{view}, of {counts.total()} claims {tally}.{agreement}"))
    if counts := all_orderings(bench):
        shares = {key: f"{counts[key] / counts.total():.0%}" for key in ("algorithms", "interpreter", "neither")}
        text = (
            f"Of its {counts.total():,} orderings of two methods, {shares['algorithms']} belong to the algorithms and "
            f"{shares['interpreter']} to the interpreter; {shares['neither']} we do not see."
        )
        blocks.append(Text(text, (("The claims", "#replication"),)))
    return Section("replicates", "Does the paper replicate?", blocks or [Text("Its claims were not measured here.")])
