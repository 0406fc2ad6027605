"""`betabench export`: the table of cells as CSV."""

import math

import pandas as pd

from betabench.analyse.cell_table import EXPORTED
from betabench.model.shapes import show_number
from betabench.render.formats.spreadsheet import spreadsheet_text

_USERS_TEXT = ("machine", "cpu_target", "experiment", "method", "note", "run")


def export_csv(cells: pd.DataFrame) -> str:
    texts = {name: cells[name].map(spreadsheet_text) for name in _USERS_TEXT}
    shapes = {
        name: cells[name].map(lambda shape: "" if math.isnan(shape) else show_number(shape))
        for name in ("alpha", "beta")
    }
    return str(cells[EXPORTED].assign(**texts, **shapes).to_csv(index=False, float_format="%.6g", lineterminator="\n"))
