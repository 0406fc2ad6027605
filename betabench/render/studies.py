"""The sections of a page that show experiments."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from betabench.analyse.benches import VIEWS, Series, Study
from betabench.analyse.grid import NOT_ALGORITHMS
from betabench.analyse.views import view_groups
from betabench.analyse.winners import row_wins
from betabench.plan import published
from betabench.render import study_plots, study_tables
from betabench.render.document import Block, Entry, Figure, Section, Table, Text, capitalised
from betabench.render.links import row_anchor
from betabench.render.parts import counts_table
from betabench.store.files import slug
from betabench.subjects import catalogue
from betabench.subjects.workloads import VECTORS

_PUBLISHED_UNITS = {
    "ms_per_10000": "measured in R on a Core i5-7200U",
    "s_per_3e6_ubuntu": "converted to ns from seconds for 3 million draws, in 64-bit R on a Core i7-3520M under Ubuntu",
    "s_per_3e6_windows": "converted to ns from seconds for 3 million draws, in 64-bit R on an Athlon II under Windows",
}
_INTERVALS = "Beside each figure is its 95% interval."
_MOST_LINES = 12
"""A study with more methods than this is plotted as a heat map."""


_FEWEST_ROWS_PLOTTED = 12
"""A table with fewer rows says as much as its plot would."""


def _leaders(series: list[Series], rows: int) -> str:
    """Such as "BA is the fastest in 15 of the 21 rows"."""
    if not (wins := row_wins(series)):
        return ""
    (first, count), *others = wins.most_common(2)
    share = f"all {count}" if count == wins.total() else f"{count} of the {wins.total()}"
    kind = "rows" if wins.total() == rows else "rows that have a choice"
    rest = "".join(f", and {label} in {count}" for label, count in others)
    return f"{first} has the least time" + f" in {share} {kind}{rest}" * (wins.total() > 1)


def _finding(shown: list[Series], rows: int) -> str:
    written = [each for each in shown if each.column.engine != "library" and each.column.method not in NOT_ALGORITHMS]
    overall, among = _leaders(shown, rows), _leaders([each for each in written if not each.column.every_view], rows)
    return f"{overall}." * bool(overall) + f" Among the hand-written methods, {among}." * (among not in ("", overall))


class _Builder:
    def __init__(self, study: Study, switch: tuple[str, ...], folded: bool) -> None:
        self.study, self.layout, self.name = study, study.layout, slug(study.layout.name)
        self.switch, self.switched, self.folded = switch, len(switch) > 1, folded

    def table(
        self,
        suffix: str,
        caption: str,
        shown: list[Series],
        entries: Callable[[int, list[Series]], list[Entry]],
        parts: tuple[str, ...] = ("",),
        anchored: bool = True,
    ) -> Table:
        headings, rows = study_tables.grid(self.study, shown, entries, parts)
        for index, row in enumerate(rows if anchored else ()):
            row[0] = replace(row[0], anchor=row_anchor(self.study, suffix, index))
        keys = len(study_tables.row_keys(self.study)[0])
        caption = f"{self.layout.title}. {caption}" + " (quick run)" * self.study.quick
        notes = study_tables.notes(shown)
        return Table(f"{self.name}_{suffix}", caption, headings, rows, notes, keys, folded=self.folded)

    def plot(self, suffix: str, shown: list[Series], label: str, views: tuple[str, ...] = ()) -> Iterator[Figure]:
        by_size, measure = len(self.layout.full_size) > 1, self.layout.measure
        telling = len(self.layout.rows) >= _FEWEST_ROWS_PLOTTED and measure in ("time", "iterations", "uniforms")
        if not (self.layout.own or (telling and (by_size or not self.folded or len(shown) > _MOST_LINES))):
            return
        caption = f"The {label}, on a logarithmic scale." + " Lower is faster." * (measure == "time")
        if len(shown) > _MOST_LINES:
            draw = study_plots.heat_map
            caption = f"The {label}. A row that stays pale is cheap at all shapes. White cells have no value."
        elif by_size:
            draw, caption = study_plots.against_size, f"{caption} Where a line flattens, fixed costs no longer count."
        else:
            draw, caption = study_plots.against_shape, f"{caption} A level line means that the shapes do not matter."
        if svg := draw(self.study, shown, label):
            yield Figure(f"{self.name}_{suffix}-plot", caption, {"": svg}, views=views)

    def times(self) -> Iterator[Block]:
        unit = published.unit(self.layout.published)
        per_variate = unit != "ms_per_10000"
        sizes = ", ".join(f"{size:,}" for size in dict.fromkeys(size for _, size in self.layout.rows))
        each = "vector" if self.layout.workload in VECTORS else "variate"
        what = f"nanoseconds a {each}, set-up included" if per_variate else f"milliseconds for set-up and {sizes} draws"
        if per_variate and len(self.layout.full_size) == 1:
            what += f", in samples of {sizes}"
        reading = "Beside each time is its 95% interval."
        if unit:
            reading += f" The published figure is in square brackets ({_PUBLISHED_UNITS.get(unit, unit)})."
        entries = partial(study_tables.time_entries, self.study, per_variate=per_variate)
        groups = view_groups(self.study)
        for group in groups:
            view, views = group[-1], group * self.switched
            shown = self.study.view(view)
            title = f"{VIEWS[view] if len(group) == 1 else 'Python and compiled alike'}: "
            title *= self.switched or groups != [("compiled",)]
            table = self.table(view, capitalised(title + what), shown, entries)
            notes = ["The fastest of a row is bold, and those that tie with it are italic.", *table.notes]
            notes += study_tables.timing_notes(shown)
            finding = _finding(shown, len(self.layout.rows))
            yield replace(table, notes=notes, finding=finding, reading=reading, views=views)
            yield from self.plot(view, shown, f"nanoseconds a {each}", views)
            if with_setup := [series for series in shown if any(result.setup for result in series.results)]:
                caption = capitalised(f"{title}microseconds for the set-up alone, where there is one")
                table = self.table(f"{view}-setup", caption, with_setup, study_tables.setup_entries, anchored=False)
                yield replace(table, folded=True, views=views)
        if self.switched and (
            absent := tuple(view for view in self.switch if not any(view in group for group in groups))
        ):
            yield Text("This table was not measured in this view.", views=absent)

    def iterations(self) -> Iterator[Block]:
        shown = list(self.study.series)
        parts = ("counted", "closed form", "printed")[: 3 if self.layout.published else 2]
        note = f"The trials were counted over {self.layout.rows[0][1]:,} draws, and the closed form is computed."
        entries = partial(study_tables.trial_entries, self.study)
        table = self.table("trials", "Mean trials a variate, which are the same in every view", shown, entries, parts)
        finding = "A trial is one proposal, accepted or not, so 1 is the least possible."
        yield replace(table, notes=[note, *table.notes], finding=finding, reading=_INTERVALS)
        yield from self.plot("trials", shown, "trials a variate")

    def values(self) -> Iterator[Block]:
        shown, measure, size = list(self.study.series), self.layout.measure, self.layout.rows[0][1]
        samples = f"{shown[0].results[0].cell.repeats:,} samples of {size:,}"
        label, caption, finding = {
            "uniforms": (
                "uniforms a variate",
                f"Uniforms (64-bit words) a variate, counted over {size:,} draws",
                "Fewer is better where random bits are dear.",
            ),
            "ks": (
                "Kolmogorov–Smirnov distance",
                f"The Kolmogorov–Smirnov distance of one sample of {size:,}",
                f"A correct method averages {0.8687 / size**0.5:.2g} (computed), so differences here are chance.",
            ),
        }.get(
            measure,
            (
                "share rejected",
                f"The share of {samples} that the test rejects at the 5% level",
                "A correct generator gives about 0.05." + " H is the number of lags." * (len(self.study.lags) > 1),
            ),
        )
        parts = tuple(f"H = {lag}" if lag else "" for lag in self.study.lags)
        if published.unit(self.layout.published) == "efficiency":
            parts = ("uniforms", "efficiency")
        reading = _INTERVALS * (measure != "ks") + " The published figure is in square brackets." * bool(
            self.layout.published
        )
        table = self.table("values", caption, shown, partial(study_tables.value_entries, self.study), parts)
        yield replace(table, finding=finding, reading=reading)
        yield from self.plot("values", shown, label)

    def operations(self) -> Iterator[Block]:
        yield counts_table(f"{self.name}_counts", [self.study])

    def regions(self) -> Iterator[Block]:
        caption = (
            "The coloured area shows the shapes that each method takes, with α across and β up. "
            "Thin lines and dots are whole shapes. NINIGL gives up with both shapes below 0.5, "
            "and HINV can give up near a pole at 1."
        )
        if svg := study_plots.regions(list(self.study.series)):
            yield Figure(f"{self.name}_map", caption, {"": svg})


def study_sections(studies: list[Study], folded: bool = False, switched: bool = False) -> list[Section]:
    """With `switched`, the page shows one view at a time."""
    timed = (study for study in studies if switched and study.layout.measure == "time")
    switch = tuple(dict.fromkeys(view for study in timed for group in view_groups(study) for view in group))
    sections = []
    for study in studies:
        builder, layout = _Builder(study, switch, folded), study.layout
        kinds = {"time": builder.times, "iterations": builder.iterations, "region": builder.regions}
        blocks: list[Block] = [Text(layout.note)] if layout.note else []
        blocks += (kinds | {"operations": builder.operations}).get(layout.measure, builder.values)()
        short = layout.title.partition(".")[0] if layout.name.startswith("table") else layout.title
        sections.append(Section(builder.name, layout.title, blocks, short))
    return sections


def names_section(studies: list[Study]) -> Section:
    known = set(catalogue.names())
    labels = {each.column.method: each.column.label for study in studies for each in study.series if each.installed}
    rows = [
        [Entry(label), Entry(method), Entry(capitalised(catalogue.summary(method)) + ".")]
        for method, label in labels.items()
        if method in known
    ]
    table = Table(
        "method-names", "What each name means", ["name", "in commands", "what it is"], rows, prose=True, folded=True
    )
    return Section("names", "The methods", [table] * bool(rows))
