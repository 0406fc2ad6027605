"""How well our times agree with the published ones."""

from betabench.analyse.benches import Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import agreement
from betabench.analyse.replication.agreement import Agreement
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render import document
from betabench.render.document import Block, Entry, Figure, Section, Table
from betabench.render.pages.links import Links
from betabench.render.plots import scatter
from betabench.render.words import Words

say = Words("replication")

NO_R = say("no_r")


def measured_views(bench: Bench) -> dict[str, str]:
    return {engine: title for engine, title in VIEWS.items() if has_view(paper_tables(bench), engine)}


def _agreement_row(title: str, found: Agreement) -> list[object]:
    shares = [document.share_entry(found.orderings[side] / found.orderings.total()) for side in (1, 0, -1)]
    winners = [document.count_entry(found.winners, found.rows), found.tied_winners]
    by_chance = Entry(f"{found.by_chance:.0f}", found.by_chance)
    return [title, *winners, by_chance, document.correlation_entry(found.correlation), *shares]


def _close_table(bench: Bench) -> list[Table]:
    rows = [
        _agreement_row(title, found)
        for view, title in VIEWS.items()
        if (found := agreement.agreement(MAIN, bench, view))
    ]
    close = document.listed([name.upper() for name in MAIN.close_methods])
    return document.unless_empty(say.table("close-agreement", rows, close=close))


def _pooled_table(bench: Bench, links: Links) -> Table:
    rows, views = [], measured_views(bench)
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: agreement.points(study, engine) for engine in views}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            name = document.link_entry(study.layout.title, links.study(bench, study), index)
            rows.append(
                [name, *(document.correlation_entry(agreement.correlation(found)) for found in points.values())]
            )
    pooled = [agreement.distinct_points(bench, engine) for engine in views]
    rows.append(
        [Entry(say("pooled_row")), *(document.correlation_entry(agreement.correlation(found)) for found in pooled)]
    )
    rows.append(
        [
            Entry(say("free_row")),
            *(document.correlation_entry(agreement.free_correlation(MAIN, found)) for found in pooled),
        ]
    )
    return say.table("agreement", rows, views.values())


def _speed_up_table(bench: Bench) -> list[Table]:
    found = sorted(agreement.speed_ups(MAIN, bench).items(), key=lambda each: each[1])
    return document.unless_empty(say.table("speed-ups", found))


def agreement_section(bench: Bench, links: Links) -> Section:
    blocks: list[Block] = [*_close_table(bench)]
    panels = {
        f"_{view}": scatter.against_published(title, points)
        for view, title in measured_views(bench).items()
        if (points := agreement.distinct_points(bench, view))
    }
    if panels:
        blocks.append(Figure("against-published", say("scatter_caption"), panels, narrow=True))
    blocks += [_pooled_table(bench, links), *_speed_up_table(bench)]
    blocks += document.unless_empty(say.table("interpreter", agreement.interpreter_cost(bench).items()))
    return say.section("published", blocks, say("agreement"))
