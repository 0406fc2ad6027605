"""The sections on whether the paper replicates."""

from collections import Counter

from betabench.analyse import replication, verdicts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import Agreement
from betabench.analyse.verdicts import Verdict
from betabench.render import findings_plots
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Table, Text, estimate_entry
from betabench.render.links import Links
from betabench.render.provenance import provenance

NO_R = (
    "The published setting, plain R, was not measured here, so this is no verdict on the paper; "
    "it shows only what carries over to Python. With Rscript on the PATH, make bench measures R too."
)


def measured_views(bench: Bench) -> dict[str, str]:
    return {engine: title for engine, title in VIEWS.items() if has_view(paper_tables(bench), engine)}


def _rho(value: float | None) -> Entry:
    return NO_VALUE if value is None else Entry(f"{value:.2f}", value)


def _agreement_row(title: str, found: Agreement) -> list[Entry]:
    shares = [found.orderings[side] / found.orderings.total() for side in (1, 0, -1)]
    return [
        Entry(title),
        Entry(f"{found.winners} of {found.rows}", found.winners),
        Entry(str(found.tied_winners), found.tied_winners),
        Entry(f"{found.by_chance:.0f}", found.by_chance),
        _rho(found.correlation),
        *(Entry(f"{share:.0%}", share) for share in shares),
    ]


def _close_table(bench: Bench) -> list[Block]:
    rows = [
        _agreement_row(title, found) for view, title in VIEWS.items() if (found := replication.agreement(bench, view))
    ]
    headings = ["view", "same winner", "tied with it", "by chance", "rank correlation", "same order", "tie", "reversed"]
    note = (
        "The ten close methods are B2PE, B4PE, BA, BB, BC, BN, BNM, BS, SW1 and SW2, compared within each pair of "
        "shapes. “Tied with it” counts further pairs where the paper's winner ties with ours. “By chance” is computed: "
        "the winners that a random choice would match. The rank correlation is the median over the pairs of "
        "Spearman's ρ. The last three columns take each two methods at a pair."
    )
    caption = "Agreement with the paper among the ten close rejection methods"
    return [Table("close-agreement", caption, headings, rows, provenance(bench), [note])] if rows else []


def _pooled_table(bench: Bench, links: Links) -> Table:
    rows, views = [], measured_views(bench)
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: replication.points(study, engine) for engine in views}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            name = Entry("", index, links=((study.layout.name, links.study(bench, study)),))
            rows.append([name, *(_rho(replication.correlation(found)) for found in points.values())])
    pooled = [replication.distinct_points(bench, engine) for engine in views]
    rows.append([Entry("all the paper's times"), *(_rho(replication.correlation(found)) for found in pooled)])
    rows.append([Entry("“library or not” alone"), *(_rho(replication.free_correlation(found)) for found in pooled)])
    note = (
        "Spearman's ρ over all the cells of a table. Much of it comes for free: the last row is what one scores by "
        "knowing only which methods come from a library."
    )
    caption = "Rank correlation with each published table"
    return Table("agreement", caption, ["table", *views.values()], rows, provenance(bench), [note], folded=True)


def agreement_section(bench: Bench, links: Links) -> Section:
    source, blocks = provenance(bench), [*_close_table(bench), _pooled_table(bench, links)]
    points = {title: replication.distinct_points(bench, engine) for engine, title in measured_views(bench).items()}
    if views := {title: found for title, found in points.items() if found}:
        caption = "Every timed cell of the paper: our time against the published one. The line marks equal times."
        blocks.append(Figure("against-published", caption, findings_plots.against_published(views), source))
    if costs := replication.interpreter_cost(bench):
        rows = [[Entry(label), estimate_entry(cost, suffix="×")] for label, cost in costs.items()]
        caption = "What Python's interpreter costs each method: interpreted ÷ compiled"
        blocks.append(Table("interpreter", caption, ["method", "ratio"], rows, source, folded=True))
    return Section("published", "Ours against published", blocks, "Agreement")


def _tally(outcomes: dict[str, list[verdicts.Outcome]]) -> str:
    counts = Counter(map(verdicts.combined, outcomes.values()))
    plural = {Verdict.HOLDS: "hold", Verdict.IN_PART: "hold in part", Verdict.FAILS: "fail"}
    plural |= {Verdict.CLOSE: "are too close to call", Verdict.UNMEASURED: "were not measured"}
    singular = {Verdict.CLOSE: "is too close to call", Verdict.UNMEASURED: "was not measured"}
    words = [f"{n} {singular.get(key, key) if n == 1 else plural[key]}" for key in Verdict if (n := counts[key])]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def replication_answer(bench: Bench) -> Section:
    views = measured_views(bench) if paper_tables(bench) else {}
    blocks: list[Block] = [] if "r" in views or not views else [Text(NO_R)]
    for engine, title in views.items():
        text = f"{title}: "
        if found := replication.agreement(bench, engine):
            text += f"the fastest close method is the paper's at {found.winners} of {found.rows} pairs of shapes"
            text += f" ({found.by_chance:.0f} by chance)"
            text += ". " if found.correlation is None else f", and ranks correlate by {found.correlation:.2f}. "
        blocks.append(Text(f"{text}Of its ten claims, {_tally(verdicts.outcomes(bench, engine))}."))
    if views:
        text = f"In the paper's own tables, by the same tests, {_tally(verdicts.printed_outcomes())}."
        blocks.append(Text(text, (("The claims", "#replication"),)))
    return Section("replicates", "Does the paper replicate?", blocks or [Text("Its claims were not measured here.")])
