"""Predicted times as stacked bars, beside the measured times."""

import pandas as pd
from matplotlib.figure import Figure

from betabench.render.plots.style import COLOURS, as_svg


def stacked_times(title: str, parts: pd.DataFrame, measured: pd.Series) -> bytes:
    """A bar for each row, named by the index, with a piece for each column. All are in nanoseconds."""
    figure = Figure(figsize=(4, 3))
    axes = figure.add_axes((0.17, 0.37, 0.79, 0.54), title=title, xlabel="ns a variate")
    starts, places = parts.cumsum(axis=1) - parts, range(len(parts))
    for name, colour in zip(parts, COLOURS, strict=False):
        axes.barh(places, parts[name], left=starts[name], height=0.65, color=colour, label=name)
    axes.plot(measured.to_numpy(), places, "D", color="black", markeredgecolor="white", ms=6, label="measured time")
    axes.set_yticks(places, parts.index)
    axes.set_xlim(0, 1.05 * max(measured.max(), parts.sum(axis=1).max()))
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    figure.legend(loc="lower center", ncols=2, columnspacing=1, handlelength=1)
    return as_svg(figure)
