"""Time against the size of the sample."""

import itertools

import pandas as pd
from matplotlib.figure import Figure

from betabench.render.plots.style import COLOURS, as_svg, log_axis


def time_by_size(title: str, nanoseconds: pd.DataFrame) -> bytes:
    """A line for each column, against the sizes in the index. Panels with the same columns have the same looks."""
    figure = Figure(figsize=(4, 4.5))
    axes = figure.add_axes((0.15, 0.27, 0.82, 0.66), title=title, xlabel="draws a call", ylabel="ns a variate")
    for name, colour, marker in zip(nanoseconds, itertools.cycle(COLOURS), itertools.cycle("os^DvPX")):
        axes.plot(nanoseconds[name].dropna(), label=name, color=colour, marker=marker)
    log_axis(axes, "x", nanoseconds.index.min(), nanoseconds.index.max())
    log_axis(axes, "y", nanoseconds.min(axis=None), nanoseconds.max(axis=None))
    figure.legend(loc="lower center", ncols=3, columnspacing=1, handlelength=1.5)
    return as_svg(figure)
