"""What becomes of a paper's findings when its loops are written on vectors."""

from dataclasses import replace

import pandas as pd

from betabench.analyse.claims.paper import Claim, MainStudy
from betabench.analyse.claims.verdicts import effects, judged_cells
from betabench.analyse.ratios import matched, ratios
from betabench.analyse.tables import stacked
from betabench.analyse.views import fact, study_times
from betabench.model.facts import Role


def _on_vectors(cells: pd.DataFrame) -> pd.DataFrame:
    """The shipped experiments' times on vectors, each under the name of its plain method."""
    timed = cells[cells["ok"] & ~cells["own"] & (cells["measure"] == "time")]
    timed = timed.assign(method=fact(timed, "vectorises"))
    return timed[timed["method"] != ""].drop_duplicates(["method", "row_shapes", "size"])


def _loops(paper: MainStudy, cells: pd.DataFrame, vectors: pd.DataFrame) -> pd.DataFrame:
    """The study's own cells for the same methods and shapes."""
    study = judged_cells(study_times(cells), paper.own_view).drop_duplicates(["method", "row_shapes"])
    return study.merge(vectors[["method", "row_shapes"]].drop_duplicates())


def _over_built_in(paper: MainStudy, timed: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    in_language = judged_cells(cells, paper.own_view)
    built_in = in_language[fact(in_language, "role") == Role.BUILT_IN]
    built_in = built_in[built_in["experiment"].isin(timed["experiment"])].drop_duplicates(["row_shapes", "size"])
    return ratios(matched(timed, built_in, ["row_shapes", "size"]), ["row_shapes", "method", "label", "size"])


def ratios_to_built_in(paper: MainStudy, cells: pd.DataFrame) -> pd.DataFrame:
    """The `ratios` of each method's time to the built-in's, from one machine's cells. Empty without any on vectors.

    A row is for one `row_shapes`, `method` and `size`. It is either `on_vectors`, or for the study's loop.
    """
    if (vectors := _on_vectors(cells)).empty:
        return pd.DataFrame()
    parts = [_over_built_in(paper, vectors, cells).assign(on_vectors=True)]
    if len(loops := _loops(paper, cells, vectors)):
        parts.append(_over_built_in(paper, loops, cells).assign(on_vectors=False))
    return stacked(parts)


def _claims_among(paper: MainStudy, methods: set[str]) -> list[Claim]:
    """The paper's claims about times, with each side cut down to these methods, if it holds any."""

    def among(side: str) -> str:
        return " ".join(method for method in side.split() if method in methods)

    claims = [replace(claim, winners=among(claim.winners), losers=among(claim.losers)) for claim in paper.claims]
    return [claim for claim in claims if claim.winners and claim.losers and not claim.experiment]


def verdicts_on_vectors(paper: MainStudy, cells: pd.DataFrame) -> pd.DataFrame:
    """The `effects` of the claims on vectors at the paper's size, with the effect `in_loops` at the same shapes."""
    vectors = _on_vectors(cells[cells["full_size"] == paper.size]).drop_duplicates(["method", "row_shapes"])
    if vectors.empty:
        return pd.DataFrame()
    claims, loops = _claims_among(paper, set(vectors["method"])), _loops(paper, cells, vectors)
    table = effects(claims, vectors, printed=loops)
    return table.assign(in_loops=table["claim"].map(effects(claims, loops).set_index("claim")["effect"]).astype(float))
