"""Why a method wins: its operations, their prices, and how well the two predict its time."""

from dataclasses import replace

from betabench.analyse import parts
from betabench.analyse.benches import Bench, Study
from betabench.analyse.parts import LOOP, PRICED, Accuracy
from betabench.model.engines import VIEWS
from betabench.model.shapes import show_shapes
from betabench.render import document
from betabench.render.document import Block, Figure, Section, Table, Text
from betabench.render.plots.bars import stacked_bars
from betabench.render.words import Words
from betabench.subjects.costs.operations import LIBRARY, OPERATIONS

say = Words("parts")

PRIMITIVES = {LOOP: say("the_loop_around_a_draw")} | OPERATIONS
_SHOWN_PAIRS = ((0.3, 0.5), (0.5, 5.0), (1.0, 5.0), (5.0, 5.0))
"""Every coded method takes at least one of them."""
_GOOD_ERROR = 0.15
"""The paper's close methods differ by up to about this, so a larger error cannot rank them."""


def counts_table(name: str, studies: list[Study]) -> Table:
    found = {
        (series.column.label, result.cell.shapes): result.record.operations
        for study in studies
        for series in study.series
        for result in series.results
        if result.record.operations
    }
    kinds = (*OPERATIONS, LIBRARY)
    rows = [
        [label, show_shapes(shapes), *(float(counts[kind]) if kind in counts else "" for kind in kinds)]
        for (label, shapes), counts in found.items()
    ]
    return say.table("counts", rows, kinds, name=name)


def _prices(bench: Bench, engines: list[str]) -> Table:
    prices = [parts.prices(bench, engine) for engine in engines]
    rows = [[document.capitalised(PRIMITIVES[name]), *(each[name].scaled(1e9) for each in prices)] for name in PRICED]
    return say.table("prices", rows, [VIEWS[engine] for engine in engines])


def _judgement(view: str, found: Accuracy) -> str:
    if found.errors[0] <= _GOOD_ERROR:
        return say("predicts_well", view=VIEWS[view], error=found.errors[0])
    return say("predicts_badly", view=VIEWS[view], error=found.errors[0]) + say("rough_guide")


def _accuracy(bench: Bench, engines: list[str]) -> list[Table]:
    found = {view: each for view in engines if (each := parts.accuracy(bench, view))}
    rows = []
    for view, each in found.items():
        shares = map(document.share_entry, (each.explained, *each.errors, each.fitted_errors[0]))
        rows.append([VIEWS[view], each.cells, *shares, document.count_entry(each.winners, each.rows)])
    judgements = " ".join(_judgement(view, each) for view, each in found.items())
    return document.unless_empty(say.table("accuracy", rows, judgements=judgements))


def _bars(bench: Bench, view: str, switched: bool) -> list[Block]:
    rows = parts.breakdowns(bench, view)
    panels = {
        f"_{index}": stacked_bars(f"{VIEWS[view]}: Beta{show_shapes(shapes)}", rows[shapes])
        for index, shapes in enumerate(_SHOWN_PAIRS, 1)
        if shapes in rows
    }
    caption = say("bars_caption")
    return [Figure(f"bars_{view}", caption, panels, narrow=True, views=(view,) if switched else ())] if panels else []


def _tipping(bench: Bench, view: str, switched: bool) -> list[Block]:
    rows, details = [], []
    for primitive in ("log", "uniform"):
        name = document.capitalised(PRIMITIVES[primitive])
        points = [
            [document.share_entry(each.saving), show_shapes(each.shapes), each.winner.label, each.rival.label]
            for each in parts.tipping_points(bench, view, primitive)
        ]
        rows.append([name, len(points), *(points[0] if points else [None] * 4)])
        details += [[name, *point] for point in points]
    summary = say.table("tipping", rows, view=view, title=VIEWS[view])
    in_full = say.table("tipping_details", details, view=view, title=VIEWS[view])
    return [replace(table, views=(view,) if switched else ()) for table in document.unless_empty(summary, in_full)]


def parts_sections(bench: Bench, studies: list[Study], plots: bool) -> list[Section]:
    engines = [view for view in VIEWS if parts.prices(bench, view)]
    explained = [view for view in engines if parts.breakdowns(bench, view)]
    several, counts = len(explained) > 1, [study for study in studies if study.layout.measure == "operations"]
    unpriced = Text(say("not_timed"))
    return [
        say.section("time", [each for view in explained if plots for each in _bars(bench, view, several)]),
        say.section("prediction", _accuracy(bench, explained)),
        say.section("primitives", [_prices(bench, engines) if engines else unpriced]),
        say.section("change", [each for view in explained for each in _tipping(bench, view, several)]),
        say.section("operations", [counts_table("counts", counts)] if counts else []),
    ]
