"""What `betabench recommend` prints."""

from typing import Any

import pandas as pd

from betabench.analyse.estimates import Estimate
from betabench.model.names import is_users
from betabench.model.shapes import Shapes, show_shapes
from betabench.model.text import plain_error
from betabench.render.document import estimate_entry, table_of
from betabench.render.terminal.text import filled

_RUNNERS_UP = 4


def _row(candidate: Any) -> list[object]:
    unit, factor = (" s", 1.0) if candidate.value >= 1 else (" ms", 1e3) if candidate.value >= 1e-3 else (" µs", 1e6)
    remarks = [
        f"{'measured at' if candidate.measured else 'computed from'} {show_shapes(candidate.pair)}, "
        f"{candidate.size:,} draws",
        "quick run" if candidate.quick else "",
        f"approximate: {plain_error(candidate.error)}" if candidate.error else "",
    ]
    return [
        candidate.method,
        estimate_entry(Estimate(candidate.value, candidate.low, candidate.high).scaled(factor), suffix=unit),
        f"{candidate.ratio:.2f}×" + (" tie" if candidate.tie else ""),
        "; ".join(filter(None, remarks)),
    ]


def advice_text(candidates: pd.DataFrame, shapes: Shapes, **fields: object) -> str:
    """The best method, the next few, and every method of the user's. `fields` say what was asked, and of whom."""
    shown = [each for each in candidates.itertuples() if each.Index <= _RUNNERS_UP or is_users(each.method)]
    table = table_of("advice", "", ["method", "time (95%)", "ratio", "rests on"], map(_row, shown))
    best = shown[0].method
    return filled("advice", best=best, is_ours=not is_users(best), shapes=show_shapes(shapes), table=table, **fields)
