"""Why a method wins: its operations, their prices, and how well the two predict its time."""

from betabench.analyse import parts
from betabench.analyse.benches import VIEWS, Bench, Study
from betabench.analyse.parts import LOOP, PRICED, Accuracy
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Figure,
    Section,
    Table,
    Text,
    capitalised,
    estimate_entry,
    figure_text,
)
from betabench.render.parts_plots import stacked_bars
from betabench.subjects.base import show_shapes
from betabench.subjects.operations import LIBRARY, OPERATIONS

PRIMITIVES = {LOOP: "the loop around a draw"} | OPERATIONS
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
            *(Entry(figure_text(counts[kind]), counts[kind]) if kind in counts else Entry("") for kind in kinds),
        ]
        for (label, shapes), counts in found.items()
    ]
    note = (
        "These are means, counted by running each method's own source, and are the same on every machine. A branch "
        "counts when it goes its less usual way. “Library” counts the calls of a larger routine, such as a sort, a "
        "gamma variate or the incomplete beta function."
    )
    return Table(name, "Operations for one variate", ["method", "shapes", *kinds], rows, [note], keys=2, folded=True)


def _prices(bench: Bench, engines: list[str]) -> Table:
    rows = [
        [
            Entry(capitalised(PRIMITIVES[name])),
            *(estimate_entry(parts.prices(bench, each)[name].scaled(1e9)) for each in engines),
        ]
        for name in PRICED
    ]
    note = (
        "Ten loops, each of which repeats one primitive, are timed and counted like any method. The prices are "
        "computed by solving those ten equations, so a price near zero can come out negative."
    )
    headings, reading = ["primitive", *(VIEWS[each] for each in engines)], "Beside each price is its 95% interval."
    return Table("prices", "Nanoseconds for each primitive (computed)", headings, rows, [note], reading=reading)


def _judgement(view: str, found: Accuracy) -> str:
    well = found.errors[0] <= _GOOD_ERROR
    text = (
        f"{VIEWS[view]}: the parts predict {'well' if well else 'badly'}, with a median error of {found.errors[0]:.0%}."
    )
    return text + " Take the bars there as a rough guide only; the counts still hold." * (not well)


def _accuracy(bench: Bench, engines: list[str]) -> list[Block]:
    found = {view: each for view in engines if (each := parts.accuracy(bench, view))}
    rows = [
        [
            Entry(VIEWS[view]),
            Entry(str(each.cells), each.cells),
            *(Entry(f"{share:.0%}", share) for share in (each.explained, *each.errors, each.fitted_errors[0])),
            Entry(f"{each.winners} of {each.rows}", each.winners),
        ]
        for view, each in found.items()
    ]
    headings = [
        "view",
        "cells",
        "share explained",
        "median error",
        "90th percentile",
        "median error with one factor",
        "winner named",
    ]
    note = (
        "A cell is one method at one pair of shapes. The prices come from other loops, so no fit has seen any of these "
        "cells. The one factor is fitted to all the other methods. The winner counts as named if the parts pick it, or "
        "a method that ties with it. Methods that call a larger routine are left out."
    )
    finding = " ".join(_judgement(view, each) for view, each in found.items())
    return [
        Table("accuracy", "The sum of the parts against the measured time", headings, rows, [note], finding=finding)
    ] * bool(rows)


def _bars(bench: Bench, view: str, switched: bool) -> list[Block]:
    rows = parts.breakdowns(bench, view)
    panels = {
        f"_{index}": stacked_bars(f"{VIEWS[view]}: Beta{show_shapes(shapes)}", rows[shapes])
        for index, shapes in enumerate(_SHOWN_PAIRS, 1)
        if shapes in rows
    }
    caption = (
        "The black mark and the number are the measured time. The colours are computed, as count times price, and grey "
        "is what they leave unexplained. Where the colours pass the mark, they predict too much, as they do for an "
        "interpreted SELECT, which draws all its uniforms in one call."
    )
    return [Figure(f"bars_{view}", caption, panels, narrow=True, views=(view,) * switched)] * bool(panels)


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
        rows.append([name, Entry(str(len(points)), len(points)), *(lines[0][1:] if lines else [NO_VALUE] * 4)])
        details += lines
    headings, views = ["shapes", "winner now", "new winner"], (view,) * switched
    note = (
        "A saving is the share of the price that would have to go, if all else stayed as it is. Pairs whose winner is "
        "already tied are left out."
    )
    summary = Table(
        f"tipping_{view}",
        f"{VIEWS[view]}: how much cheaper a primitive would have to be (computed)",
        ["primitive", "pairs that could change", "least saving", *headings],
        rows,
        [note],
        views=views,
    )
    caption, headings = f"{VIEWS[view]}: every such pair (computed)", ["primitive", "saving", *headings]
    return [
        summary,
        *[Table(f"tipping_{view}-all", caption, headings, details, folded=True, views=views)] * bool(details),
    ]


def parts_sections(bench: Bench, studies: list[Study]) -> list[Section]:
    engines = [view for view in VIEWS if parts.prices(bench, view)]
    explained = [view for view in engines if parts.breakdowns(bench, view)]
    several, counts = len(explained) > 1, [study for study in studies if study.layout.measure == "operations"]
    unpriced = Text("The primitives were not timed here; make bench times them.")
    return [
        Section("time", "Where the time goes", [each for view in explained for each in _bars(bench, view, several)]),
        Section("prediction", "How well the parts predict", _accuracy(bench, explained)),
        Section("primitives", "What each primitive costs", [_prices(bench, engines) if engines else unpriced]),
        Section(
            "change",
            "What would change a winner",
            [each for view in explained for each in _tipping(bench, view, several)],
        ),
        Section("operations", "The counts", [counts_table("counts", counts)] if counts else []),
    ]
