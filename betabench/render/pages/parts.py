"""Why a method wins: its operations, their prices, and how well the two predict its time."""

from betabench.analyse import parts
from betabench.analyse.benches import Bench, Study
from betabench.analyse.parts import LOOP, PRICED, Accuracy
from betabench.model.engines import VIEWS
from betabench.model.shapes import show_shapes
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Figure,
    Section,
    Table,
    Text,
    capitalised,
    count_entry,
    estimate_entry,
    number_entry,
)
from betabench.render.plots.bars import stacked_bars
from betabench.render.words import Words
from betabench.subjects.costs.operations import LIBRARY, OPERATIONS

say = Words("parts")

PRIMITIVES = {LOOP: say("the_loop_around_a_draw")} | OPERATIONS
_SHOWN_PAIRS = ((0.3, 0.5), (0.5, 5.0), (1.0, 5.0), (5.0, 5.0))
"""Every hand-written method takes at least one of them."""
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
        [
            Entry(label),
            Entry(show_shapes(shapes)),
            *(number_entry(counts[kind]) if kind in counts else Entry("") for kind in kinds),
        ]
        for (label, shapes), counts in found.items()
    ]
    note = say("counts_note")
    return Table(name, say("counts_caption"), ["method", "shapes", *kinds], rows, [note], keys=2, folded=True)


def _prices(bench: Bench, engines: list[str]) -> Table:
    rows = [
        [
            Entry(capitalised(PRIMITIVES[name])),
            *(estimate_entry(parts.prices(bench, each)[name].scaled(1e9)) for each in engines),
        ]
        for name in PRICED
    ]
    note = say("prices_note")
    headings, reading = ["primitive", *(VIEWS[each] for each in engines)], say("prices_reading")
    return Table("prices", say("prices_caption"), headings, rows, [note], reading=reading)


def _judgement(view: str, found: Accuracy) -> str:
    well = found.errors[0] <= _GOOD_ERROR
    text = say("judgement", views=VIEWS[view], well="well" if well else "badly", errors=found.errors[0])
    return text + (say("rough_guide") if not well else "")


def _accuracy(bench: Bench, engines: list[str]) -> list[Block]:
    found = {view: each for view in engines if (each := parts.accuracy(bench, view))}
    rows = [
        [
            Entry(VIEWS[view]),
            count_entry(each.cells),
            *(Entry(f"{share:.0%}", share) for share in (each.explained, *each.errors, each.fitted_errors[0])),
            count_entry(each.winners, each.rows),
        ]
        for view, each in found.items()
    ]
    headings = say.each("accuracy_headings")
    note = say("accuracy_note")
    finding = " ".join(_judgement(view, each) for view, each in found.items())
    return [Table("accuracy", say("accuracy_caption"), headings, rows, [note], finding=finding)] if rows else []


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
        points, name = parts.tipping_points(bench, view, primitive), Entry(capitalised(PRIMITIVES[primitive]))
        lines = [
            [
                name,
                Entry(f"{each.saving:.0%}", each.saving),
                *map(Entry, (show_shapes(each.shapes), each.winner.label, each.rival.label)),
            ]
            for each in points
        ]
        rows.append([name, count_entry(len(points)), *(lines[0][1:] if lines else [NO_VALUE] * 4)])
        details += lines
    headings, views = say.each("tipping_headings"), (view,) if switched else ()
    note = say("tipping_note")
    summary = Table(
        f"tipping_{view}",
        say("tipping_caption", views=VIEWS[view]),
        ["primitive", say("pairs_that_could_change"), say("least_saving"), *headings],
        rows,
        [note],
        views=views,
    )
    caption, headings = say("tipping_details", views=VIEWS[view]), ["primitive", "saving", *headings]
    return [
        summary,
        *([Table(f"tipping_{view}-all", caption, headings, details, folded=True, views=views)] if details else []),
    ]


def parts_sections(bench: Bench, studies: list[Study]) -> list[Section]:
    engines = [view for view in VIEWS if parts.prices(bench, view)]
    explained = [view for view in engines if parts.breakdowns(bench, view)]
    several, counts = len(explained) > 1, [study for study in studies if study.layout.measure == "operations"]
    unpriced = Text(say("not_timed"))
    return [
        Section(
            "time", say("where_the_time_goes"), [each for view in explained for each in _bars(bench, view, several)]
        ),
        Section("prediction", say("how_well_the_parts_predict"), _accuracy(bench, explained)),
        Section("primitives", say("what_each_primitive_costs"), [_prices(bench, engines) if engines else unpriced]),
        Section(
            "change",
            say("what_would_change_a_winner"),
            [each for view in explained for each in _tipping(bench, view, several)],
        ),
        Section("operations", say("the_counts"), [counts_table("counts", counts)] if counts else []),
    ]
