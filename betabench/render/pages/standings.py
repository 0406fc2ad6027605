"""Each method against a baseline, as tables for the terminal and for the page of a user's experiment."""

from collections.abc import Iterator
from dataclasses import replace

from betabench.analyse.benches import Bench, Study
from betabench.analyse.grid import paper_tables
from betabench.analyse.ranking import Ratio
from betabench.analyse.replication import verdicts
from betabench.analyse.standings import Ranking, Row, Standing, leagues
from betabench.model.engines import VIEWS
from betabench.model.shapes import show_shapes
from betabench.model.workloads import VECTORS
from betabench.papers import MAIN
from betabench.render.document import Entry, Table, estimate_entry, figure_text, number_entry, unless_empty
from betabench.render.pages.claims import statement
from betabench.render.pages.links import topic
from betabench.render.pages.replication import measured_views
from betabench.render.words import Words
from betabench.store.files import slug

say = Words("standings")

_MOST_LINES = 60
"""A run with more timed cells than this is shown by its means alone."""
_TITLES = VIEWS | {"compiled": say("compiled_and_library_code")}


def _against(standing: Standing, ratio: Ratio | None) -> list[Entry]:
    if standing.is_baseline:
        return [Entry("1"), Entry(say("baseline"))]
    if ratio is None:
        return [Entry(""), Entry("")]
    value = ratio.estimate.value
    word = {1: say("slower", times=value), -1: say("faster", times=1 / value), 0: say("tie")}[ratio.against()]
    return [estimate_entry(ratio.estimate), Entry(word, value, mark={-1: "best", 0: "tie"}.get(ratio.against(), ""))]


def _row_lines(league: Ranking, row: Row) -> Iterator[list[object]]:
    sizes = {size for _, size in league.rows}
    name = show_shapes(row[0]) + (f" × {row[1]:,}" if len(sizes) > 1 else "")
    for standing in league.standings:
        if (result := standing.results.get(row)) and result.ok:
            time = Entry(figure_text(result.per_variate * 1e9), result.per_variate)
            yield [name, standing.method, time, *_against(standing, standing.ratio(row))]
        elif result:
            mark = "failed" if result.status.is_fault else "absent"
            status = Entry(result.status, hint=result.record.note, mark=mark)
            yield [name, standing.method, "", "", status]


def _mean_lines(league: Ranking) -> Iterator[list[object]]:
    for standing in league.standings:
        if time := standing.nanoseconds:
            count = len(standing.shared()) or sum(result.ok for result in standing.results.values())
            against = _against(standing, standing.ratio())
            yield [say("mean_of", count=count), standing.method, number_entry(time), *against]


def league_tables(name: str, studies: list[Study], baseline: str | None, brief: bool = False) -> Iterator[Table]:
    unit = "vector" if studies[0].layout.workload in VECTORS else "variate"
    for league in leagues(studies, baseline):
        lines = [] if brief else [line for row in league.rows for line in _row_lines(league, row)]
        lines += _mean_lines(league) if brief or len(league.rows) > 1 else []
        sizes = {size for _, size in league.rows}
        title = f"{name}. {_TITLES[league.view]}"
        if len(sizes) == 1:
            title += say("in_samples_of", size=max(sizes))
        table_name = f"{slug(name)}_{league.view}"
        yield say.table("league", lines, name=table_name, title=title, unit=unit, baseline=league.baseline)


def _claims_table(bench: Bench) -> list[Table]:
    view = next(iter(measured_views(bench)))
    found = verdicts.counted(verdicts.outcomes(MAIN, bench, view))
    rows = [[statement(each), each.printed, each.effect, each.verdict] for each in found]
    return unless_empty(say.table("claims", rows, title=VIEWS[view]))


def answer_tables(bench: Bench, baseline: str | None) -> list[Table]:
    """In a long run the paper's tables are taken together."""
    timed = [study for study in bench.studies.values() if study.layout.measure == "time"]
    timed = [study for study in timed if topic(study) != "parts"] or timed
    cells = sum(result.ok for study in timed for series in study.series for result in series.results)
    brief = cells > _MOST_LINES
    paper = paper_tables(bench) if brief and len(paper_tables(bench)) > 1 else []
    groups = {say("paper_group"): paper} | {study.layout.name: [study] for study in timed if study not in paper}
    tables = [
        table for name, studies in groups.items() if studies for table in league_tables(name, studies, baseline, brief)
    ]
    tables = [replace(table, notes=[]) for table in tables[:-1]] + tables[-1:]
    return tables + (_claims_table(bench) if paper else [])
