"""The whole replication in one picture: for each comparison, the paper's effect beside ours."""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from betabench.analyse.replication.verdicts import MARGIN, Outcome, Verdict, half_the_size
from betabench.render.plots.style import as_svg

_INKS = {
    Verdict.REPLICATES: "#0072B2",
    Verdict.SMALLER: "#A86F00",
    Verdict.NO_DIFFERENCE: "#555555",
    Verdict.REVERSED: "#C43C00",
    Verdict.BORDERLINE: "#882255",
}
_FAINT = "#8a8f98"
_TICKS = (0.5, 0.7, 0.9, 1, 1.1, 1.5, 2, 5, 20, 1000)
_ROW_INCHES = 0.205
_PAPER: dict[str, Any] = {"marker": "D", "markerfacecolor": "white", "color": "black", "markersize": 5.5}
_HALF: dict[str, Any] = {"marker": "|", "color": "black", "markersize": 5, "markeredgewidth": 0.7}
_OTHERS: dict[str, Any] = {"marker": "o", "color": _FAINT, "markersize": 3}
_OURS: dict[str, Any] = {"marker": "o", "markersize": 6, "markeredgecolor": "white", "markeredgewidth": 0.5}


@dataclass(frozen=True)
class Line:
    label: str
    verdict: str
    here: Outcome | None
    others: list[Outcome]
    """On other machines."""
    counts: bool


def _position(effect: float) -> float:
    """Logarithmic, and drawn out near 1, so that gaps of a few per cent and of a thousandfold both show."""
    return math.asinh(math.log(effect) / 0.15)


def _draw(axes: Any, row: int, line: Line) -> None:
    outcome = line.here or line.others[0]
    ink = _INKS[outcome.verdict] if line.here else _FAINT
    if outcome.printed:
        ends = [_position(outcome.printed), _position(outcome.effect.value)]
        axes.plot(ends, [row, row], color=ink, alpha=0.3, linewidth=1)
        axes.plot(_position(half_the_size(outcome.printed)), row, **_HALF)
        axes.plot(ends[0], row, **_PAPER)
    axes.plot([_position(each.effect.value) for each in line.others], [row] * len(line.others), ls="", **_OTHERS)
    if line.here:
        value, low, high = map(_position, line.here.effect)
        axes.plot([low, high], [row, row], color=ink, linewidth=2.5, solid_capstyle="butt")
        axes.plot(value, row, color=ink, **_OURS)
    place = {"transform": axes.get_yaxis_transform(), "va": "center_baseline", "fontsize": 8.5}
    axes.text(-0.9, row, line.label, color="black" if line.counts else _FAINT, **place)
    axes.text(1.02, row, line.verdict, color=ink, **place)


def forest(lines: list[Line], keys: list[str], axis_label: str) -> bytes:
    """`keys` name the paper's mark, half its size, ours, and the other machines'."""
    height = 0.95 + _ROW_INCHES * len(lines)
    figure = Figure(figsize=(10.6, height))
    axes = figure.add_axes((0.345, 0.5 / height, 0.38, 1 - 0.9 / height))
    axes.axvspan(_position(1 / MARGIN), _position(MARGIN), color="#e6e6e6", linewidth=0)
    for row, line in enumerate(lines):
        _draw(axes, row, line)
    low, high = axes.get_xlim()
    ticks = [tick for tick in _TICKS if low <= _position(tick) <= high]
    axes.set_xticks(list(map(_position, ticks)), [f"{tick:g}" for tick in ticks], fontsize=8)
    axes.set(ylim=(len(lines) - 0.4, -0.6), yticks=[], xlabel=axis_label)
    axes.spines["left"].set_visible(False)
    looks = [_PAPER, _HALF, _OURS | {"color": _INKS[Verdict.REPLICATES]}]
    if any(line.others for line in lines):
        looks.append(_OTHERS)
    handles = [Line2D([], [], ls="", label=key, **look) for key, look in zip(keys, looks, strict=False)]
    figure.legend(handles=handles, loc="upper center", ncols=len(handles), handletextpad=0.1)
    return as_svg(figure)
