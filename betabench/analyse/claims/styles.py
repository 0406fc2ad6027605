"""What a paper's effects become when the same methods are written in another style."""

import pandas as pd

from betabench.analyse.claims.paper import Claim, MainStudy
from betabench.analyse.claims.verdicts import effects, judged_cells
from betabench.analyse.tables import Tables
from betabench.analyse.views import fact, study_times


def _styled_cells(paper: MainStudy, tables: Tables, experiment: str) -> pd.DataFrame:
    """An experiment's cells in the paper's language, each with its `style` and the name of its plain method."""
    shipped = tables.cells[~tables.cells["added"]]
    cells = judged_cells(shipped[shipped["experiment"] == experiment], paper.own_view)
    plain = fact(cells, "restyles")
    return cells.assign(method=plain.where(plain != "", cells["method"]), style=fact(cells, "style"))


def _printed(paper: MainStudy, tables: Tables) -> pd.DataFrame:
    return judged_cells(study_times(tables.cells), paper.own_view)


def _joined(parts: list[pd.DataFrame]) -> pd.DataFrame:
    parts = [part for part in parts if len(part)]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def styled_verdicts(paper: MainStudy, tables: Tables) -> pd.DataFrame:
    """The `effects` of the claims under each `style` in which one machine timed every method, the plain one first."""
    parts = {}
    for row in tables.experiments.itertuples():
        if row.declared.style and row.declared.paper == paper.id and not row.own:
            cells = _styled_cells(paper, tables, row.experiment)
            claims = [claim for claim in paper.claims if not claim.experiment]
            table = effects(claims, cells, _printed(paper, tables)).assign(style=row.declared.short_title)
            parts[(cells["style"] != "").sum(), row.experiment] = table
    return _joined([parts[key] for key in sorted(parts)])


def styled_ratios(paper: MainStudy, tables: Tables) -> pd.DataFrame:
    """The `effects` of the ratios that an experiment declares, under each `style`, which is "" for the plain code.

    The style is that of both methods, or, where `top_only`, of the ratio's numerator alone.
    """
    parts, printed = [], _printed(paper, tables)
    for row in tables.experiments.itertuples():
        if not row.declared.ratios or row.declared.paper != paper.id or row.own:
            continue
        cells = _styled_cells(paper, tables, row.experiment)
        plain = cells[cells["style"] == ""]
        labels = dict(zip(plain["method"], plain["label"], strict=True))
        pairs = [pair for pair in row.declared.ratios if labels.keys() >= set(pair)]
        claims = [Claim(f"{top}-over-{under}", f"{labels[top]} ÷ {labels[under]}", under, top) for top, under in pairs]
        tops = [top for top, _ in pairs]
        for style, styled in cells[cells["ok"]].groupby("style", sort=False):
            shared = fact(styled, "whole_session").any()
            version = ", ".join(styled["record"].iloc[0].depends.libraries.values()) if shared else ""
            parts.append(effects(claims, styled, printed).assign(style=style, version=version, top_only=False))
            if style and not shared:
                mixed = pd.concat([styled[styled["method"].isin(tops)], plain[~plain["method"].isin(tops)]])
                parts.append(effects(claims, mixed, printed).assign(style=style, version=version, top_only=True))
    return _joined(parts)
