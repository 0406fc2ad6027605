"""One call's time on each CPU, split into what the design takes and what a slower clock adds."""

import math
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from betabench.render.document import figure_text
from betabench.render.plots.style import COLOURS, as_svg

_ROW_INCHES, _TOP_INCHES, _BOTTOM_INCHES = 0.4, 0.3, 0.65
_DESIGN, _CLOCK, _UNKNOWN = COLOURS[0], COLOURS[1], "#aaaaaa"


def time_bars(title: str, times: pd.DataFrame, fastest_ghz: float) -> bytes:
    """A bar for each row, which has a `name`, its `ns` and its `cycles`. The name stands above, to fit a phone."""
    height = _ROW_INCHES * len(times) + _TOP_INCHES + _BOTTOM_INCHES
    figure = Figure(figsize=(4, height))
    axes = figure.add_axes((0.03, _BOTTOM_INCHES / height, 0.94, _ROW_INCHES * len(times) / height))
    legend: dict[str, Any] = {}
    for place, row in enumerate(times.itertuples()):
        if math.isnan(row.cycles):
            legend["clock not known"] = axes.barh(place, row.ns, 0.42, color=_UNKNOWN)
        else:
            at_fastest = row.cycles / fastest_ghz
            legend[f"at {fastest_ghz:.2f} GHz"] = axes.barh(place, at_fastest, 0.42, color=_DESIGN)
            legend["slower clock"] = axes.barh(place, row.ns - at_fastest, 0.42, left=at_fastest, color=_CLOCK)
        axes.text(0, place - 0.27, f" {row.name}", fontsize=8)
        axes.text(row.ns, place, f" {figure_text(row.ns)}", fontsize=8, va="center")
    axes.set(xlim=(0, 1.15 * times["ns"].max()), ylim=(len(times) - 0.6, -0.65), yticks=[])
    axes.set_title(title, loc="left", weight="bold")
    axes.grid(visible=False)
    figure.legend(legend.values(), legend, loc="lower center", ncols=3, fontsize=8, handlelength=1, columnspacing=1)
    return as_svg(figure)
