"""The section of a page that shows one experiment."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from betabench.analyse.benches import VIEWS, Bench, Series, Study
from betabench.plan import published
from betabench.render import study_plots, study_tables
from betabench.render.document import Block, Entry, Figure, Section, Table, Text
from betabench.render.links import row_anchor
from betabench.render.provenance import provenance
from betabench.store.files import slug
from betabench.subjects.status import Status
from betabench.subjects.workloads import VECTORS

_VIEW_MEANINGS = {
    "r": "plain R loops beside R's compiled functions",
    "python": "plain Python loops beside NumPy's compiled functions",
    "compiled": "",
}
_PUBLISHED_UNITS = {
    "ms_per_10000": "ms for 10,000 draws in R on a Core i5-7200U",
    "s_per_3e6_ubuntu": "converted to ns from seconds for 3 million draws, in 64-bit R on a Core i7-3520M under Ubuntu",
    "s_per_3e6_windows": "converted to ns from seconds for 3 million draws, in 64-bit R on an Athlon II under Windows",
}
_MOST_LINES = 12
"""A study with more methods than this is plotted as a heat map."""


class _Builder:
    def __init__(self, bench: Bench, study: Study) -> None:
        self.study, self.layout = study, study.layout
        self.name, self.provenance = slug(study.layout.name), provenance(bench, study.runs)

    def table(
        self,
        suffix: str,
        caption: str,
        shown: list[Series],
        entries: Callable[[int, list[Series]], list[Entry]],
        parts: tuple[str, ...] = ("",),
        notes: tuple[str, ...] = (),
        folded: bool = False,
    ) -> Table:
        headings, rows = study_tables.grid(self.study, shown, entries, parts)
        if not folded:
            for index, row in enumerate(rows):
                row[0] = replace(row[0], anchor=row_anchor(self.study, suffix, index))
        keys = len(study_tables.row_keys(self.study)[0])
        caption = f"{self.layout.title}. {caption}" + " (quick run)" * self.study.quick
        below = [*notes, *study_tables.notes(shown)]
        return Table(f"{self.name}_{suffix}", caption, headings, rows, self.provenance, below, keys, folded=folded)

    def plot(self, suffix: str, caption: str, shown: list[Series], label: str) -> Iterator[Figure]:
        draw = study_plots.against_size if len(self.layout.full_size) > 1 else study_plots.against_shape
        if len(shown) > _MOST_LINES:
            draw, caption = study_plots.heat_map, f"{caption} White cells have no value."
        elif not self.study.quick:
            caption += " Bars are 95% intervals."
        if svg := draw(self.study, shown, label):
            yield Figure(f"{self.name}_{suffix}-plot", caption, svg, self.provenance)

    def times(self) -> Iterator[Block]:
        unit = published.unit(self.layout.published)
        per_variate = unit != "ms_per_10000"
        sizes = ", ".join(f"{size:,}" for size in dict.fromkeys(size for _, size in self.layout.rows))
        each = "vector" if self.layout.workload in VECTORS else "variate"
        what = f"ns a {each}, set-up included" if per_variate else f"ms for set-up and {sizes} draws"
        if per_variate and len(self.layout.full_size) == 1:
            what += f", in samples of {sizes}"
        notes = ["Ranges are 95% intervals between workers. The fastest of a row is bold, and its ties are italic."]
        if unit:
            notes.append(f"In square brackets, the published figure: {_PUBLISHED_UNITS.get(unit, unit)}.")
        for engine in views(self.study):
            shown, view = self.study.view(engine), VIEWS[engine]
            entries = partial(study_tables.time_entries, self.study, per_variate=per_variate)
            meaning = f" ({_VIEW_MEANINGS[engine]})" if _VIEW_MEANINGS[engine] else ""
            yield self.table(
                engine, f"{view}{meaning}: {what}", shown, entries, notes=(*notes, *study_tables.timing_notes(shown))
            )
            yield from self.plot(engine, f"{view}: time a {each}, set-up included.", shown, f"ns a {each}")
            if with_setup := [series for series in shown if any(result.setup for result in series.results)]:
                caption = f"{view}: µs for the set-up alone"
                yield self.table(f"{engine}-setup", caption, with_setup, study_tables.setup_entries, folded=True)

    def iterations(self) -> Iterator[Block]:
        shown = list(self.study.series)
        parts = ("counted", "closed form", "printed")[: 3 if self.layout.published else 2]
        notes = (f"Counted over {self.layout.rows[0][1]:,} draws, with 95% intervals; the closed form is computed.",)
        entries = partial(study_tables.trial_entries, self.study)
        yield self.table("trials", "Mean trials a variate", shown, entries, parts, notes)
        yield from self.plot("trials", "Counted trials a variate.", shown, "trials a variate")

    def values(self) -> Iterator[Block]:
        shown, measure, size = list(self.study.series), self.layout.measure, self.layout.rows[0][1]
        samples = f"{shown[0].results[0].cell.repeats:,} samples of {size:,}"
        label, caption = {
            "uniforms": ("uniforms a variate", f"Uniforms (64-bit words) a variate, counted over {size:,} draws"),
            "ks": ("D", f"D of one sample of {size:,}; a correct method averages {0.8687 / size**0.5:.2g} (computed)"),
        }.get(measure, ("share rejected", f"The share of {samples} rejected at the 5% level"))
        parts = tuple(f"H = {lag}" if lag else "" for lag in self.study.lags)
        if published.unit(self.layout.published) == "efficiency":
            parts = ("uniforms", "efficiency")
        notes = ("Ranges are 95% intervals.",) * (measure != "ks")
        notes += ("In square brackets, the published figure.",) * bool(self.layout.published)
        yield self.table("values", caption, shown, partial(study_tables.value_entries, self.study), parts, notes)
        yield from self.plot("values", caption + (", at H = 1." if len(self.study.lags) > 1 else "."), shown, label)

    def regions(self) -> Iterator[Block]:
        caption = (
            "The shapes that each method takes (α across, β up), with the limits of precision and running time. "
            "Thin lines and dots are whole shapes. NINIGL gives up with both shapes below 0.5, "
            "and HINV can give up near a pole at 1."
        )
        if svg := study_plots.regions(list(self.study.series)):
            yield Figure(f"{self.name}_map", caption, svg, self.provenance)


def views(study: Study) -> list[str]:
    """The engines that a timing table is shown for. The paper's tables of library methods are the same in both."""
    columns = [series.column for series in study.series]
    engines = {column.engine for column in columns if not column.every_view} - {"library", "r"}
    if not engines and any(study.view("compiled")):
        engines = {"python", "compiled"} if study.layout.published.startswith("almaraz") else {"compiled"}
    in_r = any(series.results[0].status is not Status.NOT_INSTALLED for series in study.view("r") if series.column.in_r)
    return [engine for engine in VIEWS if engine in engines or (engine == "r" and in_r)]


def study_section(bench: Bench, study: Study) -> Section:
    builder, layout = _Builder(bench, study), study.layout
    blocks: list[Block] = [Text(layout.note)] if layout.note else []
    if study.quick:
        blocks.append(Text("A quick run, with fewer draws and workers: do not quote these figures.", warning=True))
    blocks += {"time": builder.times, "iterations": builder.iterations, "region": builder.regions}.get(
        layout.measure, builder.values
    )()
    short = layout.title.partition(".")[0] if layout.name.startswith("table") else layout.name
    return Section(builder.name, layout.title, blocks, short)
