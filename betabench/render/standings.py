"""Each method against a baseline, as tables for the terminal and for the page of a user's experiment."""

from collections.abc import Iterator
from dataclasses import replace

from betabench.analyse import verdicts
from betabench.analyse.benches import VIEWS, Bench, Study
from betabench.analyse.grid import paper_tables
from betabench.analyse.ranking import Ratio
from betabench.analyse.standings import League, Row, Standing, leagues
from betabench.render.claims import verdict_entry
from betabench.render.document import Entry, Table, estimate_entry, figure_text
from betabench.render.links import topic
from betabench.render.replication import measured_views
from betabench.store.files import slug
from betabench.subjects.base import show_shapes
from betabench.subjects.workloads import VECTORS

_MOST_LINES = 60
"""A run with more timed cells than this is shown by its means alone."""
_TITLES = VIEWS | {"compiled": "Compiled and library code"}
_NOTE = "A ratio is a method's time ÷ the baseline's, so below 1 is faster; in brackets is its 95% interval."


def _against(standing: Standing, ratio: Ratio | None) -> list[Entry]:
    if standing.is_baseline or ratio is None:
        return [Entry("1" if standing.is_baseline else ""), Entry("baseline" * standing.is_baseline)]
    value = ratio.estimate.value
    word = {1: f"{value:.3g}× slower", -1: f"{1 / value:.3g}× faster", 0: "tie"}[ratio.against()]
    return [estimate_entry(ratio.estimate), Entry(word, value, mark={-1: "best", 0: "tie"}.get(ratio.against(), ""))]


def _row_lines(league: League, row: Row) -> Iterator[list[Entry]]:
    sizes = {size for _, size in league.rows}
    name = show_shapes(row[0]) + f" × {row[1]:,}" * (len(sizes) > 1)
    for standing in league.standings:
        if (result := standing.results.get(row)) and result.ok:
            time = Entry(figure_text(result.per_variate * 1e9), result.per_variate)
            yield [Entry(name), Entry(standing.method), time, *_against(standing, standing.ratio(row))]
        elif result:
            status = Entry(
                result.status, hint=result.record.note, mark="failed" if result.status.is_fault else "absent"
            )
            yield [Entry(name), Entry(standing.method), Entry(""), Entry(""), status]


def _mean_lines(league: League) -> Iterator[list[Entry]]:
    for standing in league.standings:
        if time := standing.nanoseconds:
            count = len(standing.shared()) or sum(result.ok for result in standing.results.values())
            against = _against(standing, standing.ratio())
            yield [Entry(f"mean of {count}"), Entry(standing.method), Entry(figure_text(time), time), *against]


def league_tables(name: str, studies: list[Study], baseline: str | None, brief: bool = False) -> Iterator[Table]:
    each = "vector" if studies[0].layout.workload in VECTORS else "variate"
    for league in leagues(studies, baseline):
        lines = [] if brief else [line for row in league.rows for line in _row_lines(league, row)]
        lines += _mean_lines(league) if brief or len(league.rows) > 1 else []
        sizes = {size for _, size in league.rows}
        caption = f"{name}. {_TITLES[league.view]}" + f", in samples of {max(sizes):,}" * (len(sizes) == 1)
        headings = ["shapes", "method", f"ns a {each}", f"÷ {league.baseline}", "verdict"]
        notes = [_NOTE + " Times include the set-up, and means are geometric."]
        yield Table(f"{slug(name)}_{league.view}-ratios", caption, headings, lines, notes=notes, keys=2)


def _claims_table(bench: Bench) -> Iterator[Table]:
    views = measured_views(bench)
    found = [verdicts.outcomes(bench, view) for view in views]
    rows = [
        [Entry(f"{number}. {claim[:44].rpartition(' ')[0]} …"), *(verdict_entry(each[claim]) for each in found)]
        for number, claim in enumerate(found[0], 1)
    ]
    rows = [row for row in rows if any(entry.text != verdicts.Verdict.UNMEASURED for entry in row[1:])]
    if rows:
        yield Table("claims", "The paper's claims", ["claim", *views.values()], rows)


def answer_tables(bench: Bench, baseline: str | None) -> list[Table]:
    """In a long run the paper's tables are taken together."""
    timed = [study for study in bench.studies.values() if study.layout.measure == "time"]
    timed = [study for study in timed if topic(study) != "parts"] or timed
    cells = sum(result.ok for study in timed for series in study.series for result in series.results)
    brief = cells > _MOST_LINES
    paper = paper_tables(bench) if brief and len(paper_tables(bench)) > 1 else []
    groups = {"The paper's tables": paper} | {study.layout.name: [study] for study in timed if study not in paper}
    tables = [
        table for name, studies in groups.items() if studies for table in league_tables(name, studies, baseline, brief)
    ]
    tables = [replace(table, notes=[]) for table in tables[:-1]] + tables[-1:]
    return tables + list(_claims_table(bench) if paper else ())
