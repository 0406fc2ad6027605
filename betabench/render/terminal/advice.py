"""What `betabench recommend` prints."""

from typing import Any

import pandas as pd

from betabench.analyse.estimates import Estimate
from betabench.model.engines import ENGINES, PYTHON
from betabench.model.facts import Role
from betabench.model.names import is_users
from betabench.model.shapes import Shapes, show_shapes
from betabench.model.text import counted, plain_error
from betabench.render.document import estimate_entry, table_of
from betabench.render.terminal.text import filled
from betabench.subjects.r.vectors import VECTORS, function_name

_RUNNERS_UP = 4
_LONG = 10_000
"""Beyond about this length, R's vectors cost more for each draw, which a computed time leaves out."""


def _name(candidate: Any, language: str) -> str:
    """In Python, what `method=` takes. In R there is no such argument, and a label says more."""
    return str(candidate.method if language == PYTHON or is_users(candidate.method) else candidate.label)


def _is_loop(candidate: Any) -> bool:
    facts = candidate.facts
    is_coded = ENGINES[candidate.engine].interpreted and facts.role is Role.ALGORITHM
    return is_coded and not facts.vectorises and not is_users(candidate.method)


def _row(candidate: Any, language: str, size: int) -> list[object]:
    unit, factor = (" s", 1.0) if candidate.value >= 1 else (" ms", 1e3) if candidate.value >= 1e-3 else (" µs", 1e6)
    remarks = [
        f"{'measured at' if candidate.measured else 'computed from'} {show_shapes(candidate.pair)}, "
        f"{counted(candidate.size, 'draw')}",
        "scalar loop" if _is_loop(candidate) else "",
        "longer vectors cost more a draw" if candidate.facts.vectorises and size > candidate.size >= _LONG else "",
        "quick run" if candidate.quick else "",
        f"approximate: {plain_error(candidate.error)}" if candidate.error else "",
    ]
    return [
        _name(candidate, language),
        estimate_entry(Estimate(candidate.value, candidate.low, candidate.high).scaled(factor), suffix=unit),
        f"{candidate.ratio:.2f}×" + (" tie" if candidate.tie else ""),
        "; ".join(filter(None, remarks)),
    ]


def advice_text(candidates: pd.DataFrame, shapes: Shapes, language: str, size: int, **fields: object) -> str:
    """The best method, the next few, and every method of the user's. `fields` say what was asked, and of whom."""
    shown = [each for each in candidates.itertuples() if each.Index <= _RUNNERS_UP or is_users(each.method)]
    rows = [_row(each, language, size) for each in shown]
    table = table_of("advice", "", ["method", "time (95%)", "ratio", "rests on"], rows)
    best = shown[0]
    fields |= {"best": _name(best, language), "shapes": show_shapes(shapes), "table": table}
    fields |= {"size": size, "draws": counted(size, "draw")}
    if language == PYTHON:
        return filled("advice", is_ours=not is_users(best.method), **fields)
    to_copy = [each.facts.vectorises for each in shown if each.facts.vectorises and (each is best or each.tie)]
    function = function_name(to_copy[0]) if to_copy else ""
    return filled("advice_r", function=function, file=VECTORS.as_posix(), **fields)


def no_advice_for_r(label: str) -> str:
    return filled("advice_r", best=None, label=label)
