"""The Claims page: what each paper claimed, and what we got."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from betabench.analyse.claims import styles, summary
from betabench.analyse.claims.paper import Paper
from betabench.analyse.claims.verdicts import Verdict, paper_verdicts
from betabench.analyse.estimates import Estimate
from betabench.model.engines import VIEWS
from betabench.papers import MAIN, OTHERS, PAPERS
from betabench.render.document import Entry, Figure, Table, count_entry, estimate_entry, figure_text, table_of
from betabench.render.main_ratios import NOT_MEASURED, VERDICT_MARKS, ratio_table
from betabench.render.on_vectors import vector_tables
from betabench.render.page import Content, Page
from betabench.render.plots.effects import effects_plot
from betabench.render.report import Report


def _verdict_tables(paper: Paper, cells: pd.DataFrame, views: tuple[str, ...]) -> Iterator[Table]:
    """A table for each view that has a verdict. All but the first are folded."""
    measured = {view: table for view in views if len(table := paper_verdicts(paper, cells, view))}
    for place, (view, table) in enumerate(measured.items()):
        verdicts = {row.claim: row for row in table.itertuples()}
        rows: list[list[object]] = []
        for claim in paper.claims:
            if row := verdicts.get(claim.name):
                mark = VERDICT_MARKS[row.verdict]
                effect = replace(estimate_entry(Estimate(row.effect, row.low, row.high)), mark=mark)
                rows.append([claim.words, row.published, effect, Entry(row.verdict, mark=mark), row.pairs])
            else:
                rows.append([claim.words, "", "", NOT_MEASURED, ""])
        caption = f"{paper.citation}: {VIEWS[view]}" if len(views) > 1 else paper.citation
        headings = ["Claim", "Paper's effect", "Our effect", "Verdict", "Pairs of shapes"]
        yield table_of(
            f"{paper.id}_{view}",
            caption,
            headings,
            rows,
            folded=place > 0,
            short_caption=f"Verdicts: {VIEWS[view]}" if len(views) > 1 else "Verdicts",
        )


def _effects(report: Report, view: str) -> Figure | None:
    here = paper_verdicts(MAIN, report.here.cells, view)
    if here.empty:
        return None
    cells = report.machines.cells
    others = cells[(cells["machine_title"] != report.title) & (cells["cpu_target"] == "native")]
    elsewhere = [paper_verdicts(MAIN, own, view) for _, own in others.groupby("machine_title")]
    return Figure(
        "effects", f"The effect of each claim ({VIEWS[view]}).", {"": effects_plot(here, elsewhere)}, narrow=True
    )


def _failures(cells: pd.DataFrame) -> Table:
    rows = [
        [row.words, count_entry(row.failed, row.pairs), count_entry(row.others_failed, row.other_pairs)]
        for row in summary.failures(MAIN, cells).itertuples()
    ]
    return table_of("failures", "Failures in R", ["Claim", "Fails at those pairs", "Fails at other pairs"], rows)


def _styled_ratios(table: pd.DataFrame) -> Table:
    columns = table.drop_duplicates(["words", "top_only"]).sort_values("top_only", kind="stable")
    rows: list[list[object]] = [["The paper", *columns["published"]]]
    for (style, version), own in table.groupby(["style", "version"], sort=False):
        effects = {(row.words, row.top_only): row.effect for row in own.itertuples()}
        name = f"{style} ({version})" if version else style or "plain loops"
        rows.append(
            [name[0].upper() + name[1:], *(effects.get((row.words, row.top_only), "") for row in columns.itertuples())]
        )
    headings = [f"{row.words}, first alone" if row.top_only else row.words for row in columns.itertuples()]
    return table_of("styled_ratios", "Ratios of times in other styles of R", ["Style", *headings], rows)


def _styled_verdicts(table: pd.DataFrame) -> Table:
    """The claims that get two different clear verdicts."""
    titles, rows = list(table["style"].unique()), []
    for words, own in table.groupby("words", sort=False):
        if len(set(own["verdict"]) - {Verdict.UNCLEAR}) > 1:
            entries = {
                row.style: Entry(
                    f"{figure_text(row.effect)}, {row.verdict}",
                    row.effect,
                    mark=VERDICT_MARKS[row.verdict],
                    parts=(("", figure_text(row.effect)), ("verdict", row.verdict)),
                )
                for row in own.itertuples()
            }
            rows.append([words, own["published"].iloc[0], *(entries.get(title, NOT_MEASURED) for title in titles)])
    return table_of("styled_verdicts", "Verdicts that change with the style", ["Claim", "The paper", *titles], rows)


def _runs_by_version(report: Report) -> pd.DataFrame:
    """This machine's fullest run of the study in each version of R, and of those the newest."""
    repeats = report.repeats
    in_r = repeats.cells[repeats.cells["ok"] & (repeats.cells["engine"] == MAIN.own_view)]
    runs = repeats.runs[repeats.runs["run"].isin(in_r["run"]) & ~repeats.runs["quick"]]
    runs = runs.assign(cells=runs["run"].map(repeats.cells.groupby("run")["ok"].sum()))
    return runs.sort_values(["cells", "order"]).drop_duplicates("r", keep="last").sort_values("r")


def _versions(report: Report, runs: pd.DataFrame) -> Table:
    cells = report.repeats.cells
    columns = {f"R {run.r}": (cells[cells["run"] == run.run], MAIN.own_view) for run in runs.itertuples()}
    return ratio_table("versions", "The main ratios in each version of R", columns)


def _content(report: Report) -> Content:
    here = report.here
    cells = here.cells[here.cells["paper"].isin([paper.id for paper in PAPERS])]
    views, versions = summary.study_views(cells), _runs_by_version(report)
    ratios, verdicts = styles.styled_ratios(MAIN, here), styles.styled_verdicts(MAIN, here)
    fields = {
        "paper": MAIN,
        "views": views,
        "not_installed": summary.not_installed(cells),
        "tables": list(_verdict_tables(MAIN, cells, MAIN.views)),
        "effects": _effects(report, views[0]) if views else None,
        "failures": _failures(cells),
        "counts": summary.matching_counts(MAIN, cells),
        "on_vectors": vector_tables(cells),
        "styled_ratios": _styled_ratios(ratios) if len(ratios) else None,
        "styled_verdicts": _styled_verdicts(verdicts) if len(verdicts) else None,
        "versions": _versions(report, versions) if len(versions) > 1 else None,
        "others": [(paper, list(_verdict_tables(paper, cells, paper.views[::-1]))) for paper in OTHERS],
    }
    runs = pd.concat([report.runs_of(cells if len(cells) else here.cells), versions])
    return Content(runs.drop_duplicates("run"), fields)


PAGE = Page("claims", "Claims", 4, _content)
