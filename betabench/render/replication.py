"""How well our times agree with the published ones."""

from betabench.analyse import replication
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import Agreement
from betabench.render import findings_plots
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Table, estimate_entry, figure_text
from betabench.render.links import Links

NO_R = (
    "The published setting, plain R, was not measured here, so this is no verdict on the paper; "
    "it shows only what carries over to Python. make bench installs R from conda-forge, or else uses the Rscript on "
    "the PATH."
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
    finding = "These methods take times of one order, so to agree on their ranking is a real test."
    return [Table("close-agreement", caption, headings, rows, [note], finding=finding)] if rows else []


def _pooled_table(bench: Bench, links: Links) -> Table:
    rows, views = [], measured_views(bench)
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: replication.points(study, engine) for engine in views}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            name = Entry("", index, links=((study.layout.title, links.study(bench, study)),))
            rows.append([name, *(_rho(replication.correlation(found)) for found in points.values())])
    pooled = [replication.distinct_points(bench, engine) for engine in views]
    rows.append([Entry("All the paper's times together"), *(_rho(replication.correlation(found)) for found in pooled)])
    rows.append(
        [Entry("“Library or hand-written” alone"), *(_rho(replication.free_correlation(found)) for found in pooled)]
    )
    note = (
        "Spearman's ρ over all the cells of a table. Much of it comes for free: the last row is what one scores by "
        "knowing only which methods come from a library."
    )
    caption = "Rank correlation with each published table"
    return Table("agreement", caption, ["table", *views.values()], rows, [note], folded=True)


def _speed_up_table(bench: Bench) -> list[Block]:
    found = sorted(replication.speed_ups(bench, "r").items(), key=lambda each: each[1])
    rows = [[Entry(label), Entry(figure_text(ratio), ratio)] for label, ratio in found]
    finding = (
        "A faster machine would help every method alike. We do not have the paper's code, so where a method stands "
        "far from the others, a verdict on it may reflect our implementation and not the algorithm."
    )
    caption = "How many times as fast each method is in our R as in the paper's"
    return [Table("speed-ups", caption, ["method", "ratio"], rows, finding=finding, folded=True)] * bool(rows)


def agreement_section(bench: Bench, links: Links) -> Section:
    blocks = _close_table(bench)
    panels = {
        f"_{view}": findings_plots.against_published(title, points)
        for view, title in measured_views(bench).items()
        if (points := replication.distinct_points(bench, view))
    }
    if panels:
        caption = (
            "Each point is a time that the paper printed, and the line marks equal times. Points that run parallel to "
            "it keep the paper's proportions. The further a group lies below it, the more it gains in that view."
        )
        blocks.append(Figure("against-published", caption, panels, narrow=True))
    blocks += [_pooled_table(bench, links), *_speed_up_table(bench)]
    if costs := replication.interpreter_cost(bench):
        rows = [[Entry(label), estimate_entry(cost)] for label, cost in costs.items()]
        caption = "How many times as long each method takes in Python's interpreter as compiled"
        blocks.append(Table("interpreter", caption, ["method", "ratio"], rows, folded=True))
    return Section("published", "Our times against the published ones", blocks, "Agreement")
