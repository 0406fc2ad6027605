"""How well our times agree with the published ones."""

from betabench.analyse.benches import Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import agreement
from betabench.analyse.replication.agreement import Agreement
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render.document import (
    Block,
    Entry,
    Figure,
    Section,
    Table,
    correlation_entry,
    count_entry,
    estimate_entry,
    listed,
    number_entry,
)
from betabench.render.pages.links import Links
from betabench.render.plots import scatter
from betabench.render.words import Words

say = Words("replication")

NO_R = say("no_r")


def measured_views(bench: Bench) -> dict[str, str]:
    return {engine: title for engine, title in VIEWS.items() if has_view(paper_tables(bench), engine)}


def _agreement_row(title: str, found: Agreement) -> list[Entry]:
    shares = [found.orderings[side] / found.orderings.total() for side in (1, 0, -1)]
    return [
        Entry(title),
        count_entry(found.winners, found.rows),
        count_entry(found.tied_winners),
        Entry(f"{found.by_chance:.0f}", found.by_chance),
        correlation_entry(found.correlation),
        *(Entry(f"{share:.0%}", share) for share in shares),
    ]


def _close_table(bench: Bench) -> list[Block]:
    rows = [
        _agreement_row(title, found)
        for view, title in VIEWS.items()
        if (found := agreement.agreement(MAIN, bench, view))
    ]
    headings = say.each("close_headings")
    close = listed([name.upper() for name in MAIN.close_methods])
    note = say("close_note", close=close)
    caption = say("close_caption")
    finding = say("close_finding")
    return [Table("close-agreement", caption, headings, rows, [note], finding=finding)] if rows else []


def _pooled_table(bench: Bench, links: Links) -> Table:
    rows, views = [], measured_views(bench)
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: agreement.points(study, engine) for engine in views}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            name = Entry("", index, links=((study.layout.title, links.study(bench, study)),))
            rows.append([name, *(correlation_entry(agreement.correlation(found)) for found in points.values())])
    pooled = [agreement.distinct_points(bench, engine) for engine in views]
    rows.append(
        [
            Entry(say("pooled_row")),
            *(correlation_entry(agreement.correlation(found)) for found in pooled),
        ]
    )
    rows.append(
        [
            Entry(say("free_row")),
            *(correlation_entry(agreement.free_correlation(MAIN, found)) for found in pooled),
        ]
    )
    note = say("pooled_note")
    caption = say("pooled_caption")
    return Table("agreement", caption, ["table", *views.values()], rows, [note], folded=True)


def _speed_up_table(bench: Bench) -> list[Block]:
    found = sorted(agreement.speed_ups(MAIN, bench).items(), key=lambda each: each[1])
    rows = [[Entry(label), number_entry(ratio)] for label, ratio in found]
    finding = say("speed_ups_finding")
    caption = say("speed_ups_caption")
    return [Table("speed-ups", caption, ["method", "ratio"], rows, finding=finding, folded=True)] if rows else []


def agreement_section(bench: Bench, links: Links) -> Section:
    blocks = _close_table(bench)
    panels = {
        f"_{view}": scatter.against_published(title, points)
        for view, title in measured_views(bench).items()
        if (points := agreement.distinct_points(bench, view))
    }
    if panels:
        caption = say("scatter_caption")
        blocks.append(Figure("against-published", caption, panels, narrow=True))
    blocks += [_pooled_table(bench, links), *_speed_up_table(bench)]
    if costs := agreement.interpreter_cost(bench):
        rows = [[Entry(label), estimate_entry(cost)] for label, cost in costs.items()]
        caption = say("interpreter_caption")
        blocks.append(Table("interpreter", caption, ["method", "ratio"], rows, folded=True))
    return Section("published", say("title"), blocks, say("agreement"))
