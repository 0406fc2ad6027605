"""The sections of a page that show experiments."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from betabench import papers
from betabench.analyse.benches import Series, Study
from betabench.analyse.replication.winners import row_wins
from betabench.analyse.views import view_groups
from betabench.model.engines import VIEWS
from betabench.model.workloads import VECTORS
from betabench.render.document import Block, Entry, Figure, Section, Table, Text, capitalised, unless_empty
from betabench.render.pages import study_tables
from betabench.render.pages.links import row_anchor
from betabench.render.pages.parts import counts_table
from betabench.render.plots import lines
from betabench.render.words import Words
from betabench.store.files import slug
from betabench.subjects import catalogue
from betabench.subjects.catalogue import facts_of

say = Words("studies")

_MEAN_OF_KS = 0.8687
"""The mean of Kolmogorov's law."""
_MOST_LINES = 12
"""A study with more methods than this is plotted as a heat map."""
_FEWEST_ROWS_PLOTTED = 12
"""A table with fewer rows says as much as its plot would."""


def _leaders(series: list[Series], rows: int) -> str:
    """Such as "BA is the fastest in 15 of the 21 rows"."""
    if not (wins := row_wins(series)):
        return ""
    (first, count), *others = wins.most_common(2)
    share = say("all_rows", count=count) if count == wins.total() else say("share", count=count, total=wins.total())
    kind = say("rows") if wins.total() == rows else say("rows_that_have_a_choice")
    rest = "".join(say("runner_up", label=label, count=count) for label, count in others)
    where = say("in_rows", share=share, kind=kind, rest=rest) if wins.total() > 1 else ""
    return say("has_the_least_time", first=first) + where


def _finding(shown: list[Series], rows: int) -> str:
    written = [each for each in shown if each.column.engine != "library" and not each.facts.chooses]
    overall, among = _leaders(shown, rows), _leaders([each for each in written if not each.column.every_view], rows)
    text = f"{overall}." if overall else ""
    if among not in ("", overall):
        text += say("among_the_coded_methods", among=among)
    return text


class _Builder:
    def __init__(self, study: Study, switch: tuple[str, ...], folded: bool, plots: bool) -> None:
        self.study, self.layout, self.name = study, study.layout, slug(study.layout.name)
        self.switch, self.switched, self.folded = switch, len(switch) > 1, folded
        self.plots = plots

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
        if self.study.quick:
            caption += say("quick_run")
        notes = study_tables.notes(shown)
        name, whole = f"{self.name}_{suffix}", f"{self.layout.title}. {caption}"
        return Table(name, whole, headings, rows, notes, keys, folded=self.folded, short_caption=caption)

    def plot(self, suffix: str, shown: list[Series], label: str, views: tuple[str, ...] = ()) -> Iterator[Figure]:
        by_size, measure = len(self.layout.full_size) > 1, self.layout.measure
        telling = len(self.layout.rows) >= _FEWEST_ROWS_PLOTTED and measure in ("time", "iterations", "uniforms")
        wanted = self.layout.own or (telling and (by_size or not self.folded or len(shown) > _MOST_LINES))
        if not (self.plots and wanted):
            return
        caption = say("plot_caption", label=label)
        if measure == "time":
            caption += say("lower_is_faster")
        if len(shown) > _MOST_LINES:
            draw = lines.heat_map
            caption = say("heat_map_caption", label=label)
        elif by_size:
            draw, caption = lines.against_size, say("size_plot_caption", caption=caption)
        else:
            draw, caption = lines.against_shape, say("shape_plot_caption", caption=caption)
        if svg := draw(self.study, shown, label):
            yield Figure(f"{self.name}_{suffix}-plot", caption, {"": svg}, views=views)

    def times(self) -> Iterator[Block]:
        unit = papers.printed_unit(self.study)
        per_variate = unit is None or unit.nanoseconds is not None
        sizes = ", ".join(f"{size:,}" for size in dict.fromkeys(size for _, size in self.layout.rows))
        each = "vector" if self.layout.workload in VECTORS else "variate"
        what = say("time_a_variate" if per_variate else "time_a_sample", each=each, sizes=sizes)
        if per_variate and len(self.layout.full_size) == 1:
            what += say("in_samples_of", sizes=sizes)
        reading = say("time_intervals")
        if unit:
            reading += say("printed_with_unit", unit=unit)
        entries = partial(study_tables.time_entries, self.study, per_variate=per_variate)
        groups = view_groups(self.study)
        for group in groups:
            view, views = group[-1], group if self.switched else ()
            shown = self.study.view(view)
            title = f"{VIEWS[view] if len(group) == 1 else say('views_alike')}: "
            if not self.switched and groups == [("compiled",)]:
                title = ""
            table = self.table(view, capitalised(title + what), shown, entries)
            notes = [say("bold_note"), *table.notes, *study_tables.timing_notes(shown)]
            finding = _finding(shown, len(self.layout.rows))
            yield replace(table, notes=notes, finding=finding, reading=reading, views=views)
            yield from self.plot(view, shown, say("time_label", each=each), views)
            if with_setup := [series for series in shown if any(result.setup for result in series.results)]:
                caption = capitalised(say("set_up_caption", title=title))
                table = self.table(f"{view}-setup", caption, with_setup, study_tables.setup_entries, anchored=False)
                yield replace(table, folded=True, minor=True, views=views)
        absent = tuple(view for view in self.switch if not any(view in group for group in groups))
        if self.switched and absent:
            yield Text(say("view_not_measured"), views=absent)

    def iterations(self) -> Iterator[Block]:
        shown = list(self.study.series)
        parts = ("counted", say("closed_form"), "printed")[: 3 if self.layout.published else 2]
        note = say("trials_note", size=self.layout.rows[0][1])
        entries = partial(study_tables.trial_entries, self.study)
        table = self.table("trials", say("trials_caption"), shown, entries, parts)
        finding = say("trials_finding")
        yield replace(table, notes=[note, *table.notes], finding=finding, reading=say("intervals"))
        yield from self.plot("trials", shown, say("trials_a_variate"))

    def values(self) -> Iterator[Block]:
        shown, measure, size = list(self.study.series), self.layout.measure, self.layout.rows[0][1]
        kind, repeats = "rate" if measure.endswith("-rate") else measure, shown[0].results[0].cell.repeats
        label, caption = say(f"{kind}_label"), say(f"{kind}_caption", size=size, repeats=repeats)
        finding, parts = say(f"{kind}_finding", usual_distance=_MEAN_OF_KS / size**0.5), ["" for _ in self.study.lags]
        if len(self.study.lags) > 1:
            finding, parts = finding + say("lags_note"), [f"H = {lag}" for lag in self.study.lags]
        reading = "" if measure == "ks" else say("intervals")
        if unit := papers.printed_unit(self.study):
            reading += say("printed")
            parts = ["uniforms", "efficiency"] if unit.reciprocal else parts
        table = self.table("values", caption, shown, partial(study_tables.value_entries, self.study), tuple(parts))
        yield replace(table, finding=finding, reading=reading)
        yield from self.plot("values", shown, label)

    def operations(self) -> Iterator[Block]:
        yield counts_table(f"{self.name}_counts", [self.study])

    def regions(self) -> Iterator[Block]:
        if self.plots and (svg := lines.regions(list(self.study.series))):
            yield Figure(f"{self.name}_map", say("regions_caption"), {"": svg})


def study_sections(
    studies: list[Study], folded: bool = False, switched: bool = False, plots: bool = True
) -> list[Section]:
    """With `switched`, the page shows one view at a time."""
    timed = (study for study in studies if switched and study.layout.measure == "time")
    switch = tuple(dict.fromkeys(view for study in timed for group in view_groups(study) for view in group))
    sections = []
    for study in studies:
        builder, layout = _Builder(study, switch, folded, plots), study.layout
        kinds = {"time": builder.times, "iterations": builder.iterations, "region": builder.regions}
        blocks: list[Block] = [Text(layout.note)] if layout.note else []
        blocks += (kinds | {"operations": builder.operations}).get(layout.measure, builder.values)()
        sections.append(Section(builder.name, layout.title, blocks, study.declared.short_title))
    return sections


def names_section(studies: list[Study]) -> Section:
    known = set(catalogue.names())
    labels = {each.column.method: each.column.label for study in studies for each in study.series if each.installed}
    rows = [[label, name, capitalised(facts_of(name).summary) + "."] for name, label in labels.items() if name in known]
    return say.section("names", unless_empty(say.table("method-names", rows)))
