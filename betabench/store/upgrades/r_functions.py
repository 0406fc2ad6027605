"""Releases up to 0.4 did not record that a user's function in an R file runs inside R."""

import re
from dataclasses import replace

from betabench.model.layouts import Layout

_IN_AN_R_FILE = re.compile(r"\.[Rr]:[\w.]+$")


def with_r_functions_marked(layout: Layout) -> Layout:
    columns = (replace(each, in_r=True) if _IN_AN_R_FILE.search(each.method) else each for each in layout.columns)
    return replace(layout, columns=tuple(columns))
