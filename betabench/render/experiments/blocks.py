"""The tables and plots of one experiment, for each measure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from betabench.analyse.claims.paper import Unit
from betabench.analyse.estimates import Estimate
from betabench.analyse.ratios import marks
from betabench.analyse.views import in_view
from betabench.model.engines import OTHER_LANGUAGES, VIEWS
from betabench.model.layouts import Layout
from betabench.model.names import is_users
from betabench.model.records import Measure
from betabench.model.shapes import show_number
from betabench.model.status import Status
from betabench.model.workloads import unit_of
from betabench.papers import printed_unit
from betabench.plan import published
from betabench.render.document import Entry, Figure, Table, as_entry, estimate_entry, figure_text, number_entry
from betabench.render.experiments.grid import (
    absent_entry,
    grid_table,
    notes_on,
    one_to_a_heading,
    operations_entry,
    value_entry,
    with_published,
    with_visible_headings,
)
from betabench.render.plots import lines

MARKS_NOTE = "Bold is fastest; italics tie with it."
_WORDS: dict[str, tuple[str, str]] = {
    Measure.ITERATIONS: ("trials a variate", "Mean trials a variate, over {size:,} draws; 1 is the least possible"),
    Measure.UNIFORMS: ("uniforms a variate", "Uniforms (64-bit words) a variate, counted over {size:,} draws"),
    Measure.OPERATIONS: ("operations a variate", "Operations a variate, counted over {size:,} draws"),
    Measure.KS: ("Kolmogorov–Smirnov distance", "The Kolmogorov–Smirnov distance of one sample of {size:,}"),
    Measure.KS_RATE: (
        "share rejected",
        "The share of {repeats:,} samples of {size:,} that the Kolmogorov–Smirnov test rejects at the 5% level",
    ),
    Measure.LJUNG_BOX_RATE: (
        "share rejected",
        "The share of {repeats:,} samples of {size:,} that the Ljung–Box test rejects at the 5% level, with H lags",
    ),
    Measure.REGION: ("share of shapes", "The share of the pairs of shapes in this range that each method takes"),
}
"""The axis label and the caption of each measure but time."""


def _setup_entries(cell: Any) -> dict[str, Entry]:
    setup = Estimate(cell.setup, cell.setup_low, cell.setup_high)
    return {"": absent_entry(cell) if pd.isna(cell.setup) else estimate_entry(setup.scaled(1e6))}


@dataclass(frozen=True, eq=False)
class ExperimentBlocks:
    name: str
    """The start of its files' names."""
    layout: Layout
    cells: pd.DataFrame
    plots: bool = True
    switched: bool = False
    """Whether the page shows one view at a time."""

    def __iter__(self) -> Iterator[Table | Figure]:
        if self.layout.measure == Measure.TIME:
            for views in self.view_groups():
                yield from self._times(views)
        else:
            yield from self._values()

    @cached_property
    def unit(self) -> Unit | None:
        return printed_unit(published.unit(self.layout.published))

    def view_groups(self) -> list[tuple[str, ...]]:
        """The measured views. Those that hold the same cells, as in a table of library methods, share a group."""
        own = self.cells[(self.cells["status"] != Status.NOT_INSTALLED) & ~self.cells["every_view"]]
        measured = set(own["engine"]) - {"library", *OTHER_LANGUAGES}
        if not measured and not in_view(self.cells, "compiled").empty:
            measured = {"python", "compiled"} if self.switched else {"compiled"}
        measured |= {view for view in OTHER_LANGUAGES if not in_view(own, view).empty}
        groups: dict[tuple[int, ...], list[str]] = {}
        for view in (view for view in VIEWS if view in measured):
            groups.setdefault(tuple(in_view(self.cells, view).index), []).append(view)
        return list(map(tuple, groups.values()))

    @property
    def _whole_sample(self) -> bool:
        """Whether times are given for a whole sample, as the paper prints them, and not for one variate."""
        return self.unit is not None and self.unit.nanoseconds is None

    @property
    def _time_label(self) -> str:
        return "milliseconds" if self._whole_sample else f"nanoseconds a {unit_of(self.layout.workload)}"

    @property
    def _published_scale(self) -> float:
        """What turns a published time into the unit of our own."""
        return self.unit.nanoseconds if self.unit and self.unit.nanoseconds else 1.0

    def _times(self, views: tuple[str, ...]) -> Iterator[Table | Figure]:
        """The table of times that these views share, its plot, and a folded table of any set-up times."""
        view = views[-1]
        name, language = f"{self.name}_{view}", " and ".join(VIEWS[each] for each in views)
        shown_at = views if self.switched else ()
        every = with_visible_headings(in_view(self.cells, view))
        cells = self._time_columns(every, view)

        notes = [MARKS_NOTE, *notes_on(every)]
        options = {"notes": notes, "reading": self._time_reading(), "views": shown_at, "unit": self._time_label}
        yield grid_table(name, self._time_caption(language), self.layout, cells, self._time_entries, **options)

        # The paper's times are those of R, and of whole samples.
        comparable = view in OTHER_LANGUAGES and not (self._whole_sample and cells["quick"].any())
        plotted = cells.assign(published=cells["published"] * self._published_scale if comparable else float("nan"))
        label = self._time_label
        yield from self._plot(name, plotted, label, f"{language}: {label}. Lower is faster.", shown_at)

        with_setup = cells[cells.groupby("heading")["setup"].transform("count") > 0]
        if not with_setup.empty:
            caption = f"{language}: microseconds for the set-up alone"
            yield grid_table(
                f"{name}-setup",
                caption,
                self.layout,
                with_setup,
                _setup_entries,
                views=shown_at,
                folded=True,
                unit="µs",
            )

    def _time_columns(self, every: pd.DataFrame, view: str) -> pd.DataFrame:
        """The cells that get a column, with the `mark` of the fastest and its ties, and the `scale` from seconds."""
        compiled = every["every_view"] & (view != "compiled")
        cells = one_to_a_heading(
            every.assign(heading=every["heading"].mask(compiled, every["heading"] + " (compiled)"))
        )
        return cells.assign(mark=marks(cells, ["row"]), scale=1e3 if self._whole_sample else 1e9 / cells["size"])

    def _time_caption(self, language: str) -> str:
        caption = f"{language}: {self._time_label}, set-up included"
        if len(self.layout.full_size) > 1:
            return caption
        size = self.layout.rows[0][1]
        return f"{caption}, for a sample of {size:,}" if self._whole_sample else f"{caption}, in samples of {size:,}"

    def _time_reading(self) -> str:
        if self.unit is None:
            return "With 95% intervals."
        draws = f" for {self.layout.full_size[0]:,} draws" if self._whole_sample else ""
        return f"With 95% intervals. In square brackets is the paper's time{draws}, {self.unit.words}."

    def _time_entries(self, cell: Any) -> dict[str, Entry]:
        def write(time: float) -> str:
            return f"{time:.2f}" if self._whole_sample else figure_text(time * self._published_scale)

        entry = value_entry(cell, cell.scale)
        entry = replace(entry, mark=cell.mark) if cell.ok else entry
        return {"": with_published(entry, cell, write)}

    def _value_entries(self, cell: Any) -> dict[str, Entry]:
        def write(value: float) -> str:
            return show_number(value) if value < 1e5 else figure_text(value, 2)

        if self.layout.measure == Measure.ITERATIONS:
            expected = as_entry(None) if pd.isna(cell.expected_trials) else number_entry(cell.expected_trials, 4)
            formula = {} if is_users(cell.method) else {"by formula": expected}
            return {"counted": with_published(value_entry(cell, digits=4), cell, write), **formula}
        if self.layout.measure == Measure.OPERATIONS:
            return {"": operations_entry(cell)}
        if (unit := self.unit) and unit.reciprocal:
            efficiency = number_entry(1 / cell.value) if cell.ok else absent_entry(cell)
            return {"uniforms": value_entry(cell), "efficiency": with_published(efficiency, cell, write)}
        return {f"H = {cell.lag}" if cell.lag else "": with_published(value_entry(cell), cell, write)}

    def _values(self) -> Iterator[Table | Figure]:
        label, caption = _WORDS[self.layout.measure]
        every = with_visible_headings(self.cells)
        cells, name = one_to_a_heading(every), f"{self.name}_values"
        caption = caption.format(size=self.layout.rows[0][1], repeats=self.cells["repeats"].iloc[0])
        reading = "With 95% intervals." if (cells["low"] < cells["high"]).any() else ""
        reading += " In square brackets is the paper's figure." if self.unit else ""
        in_one_unit = not (self.unit and self.unit.reciprocal)
        options = {"notes": notes_on(every), "reading": reading, "unit": label if in_one_unit else ""}
        yield grid_table(name, caption, self.layout, cells, self._value_entries, **options)
        if self.layout.measure != Measure.REGION:
            plotted = cells[cells["lag"] == cells["lag"].min()].assign(scale=1.0, published=float("nan"))
            lags = f", with H = {plotted['lag'].iloc[0]}" if plotted["lag"].any() else ""
            yield from self._plot(name, plotted, label, f"The {label}{lags}.")
        elif self.plots and (svg := lines.regions(cells)):
            yield Figure(f"{self.name}_map", "The shapes that each method takes, with α across and β up.", {"": svg})

    def _plot(
        self, name: str, cells: pd.DataFrame, label: str, caption: str, views: tuple[str, ...] = ()
    ) -> Iterator[Figure]:
        if self.plots and (cells["value"] > 0).any():
            scaled = cells.assign(**{column: cells[column] * cells["scale"] for column in ("value", "low", "high")})
            draw = lines.against_size if len(self.layout.full_size) > 1 else lines.against_shape
            yield Figure(f"{name}-plot", caption, {"": draw(scaled, label)}, views=views, titles=(self.layout.title,))
