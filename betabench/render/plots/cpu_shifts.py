"""A heat map of how much each method gains or loses on each CPU."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from betabench.render.plots.style import as_svg, ink_on

_FULL_COLOUR = np.log(1.6)
_ROW_INCHES, _COLUMN_INCHES, _NAME_INCHES, _HEADING_INCHES = 0.21, 0.75, 0.85, 0.7


def shift_map(shifts: pd.DataFrame, title: str) -> bytes:
    """One language's `method_shifts`, with a column for each `machine_title`. Blue is a gain."""
    labels, machines = sorted(set(shifts["label"])), list(shifts["machine_title"].unique())
    width, height = _COLUMN_INCHES * max(2, len(machines)), _ROW_INCHES * len(labels)
    figure = Figure(figsize=(width + _NAME_INCHES + 0.1, height + _HEADING_INCHES))
    whole_width, whole_height = figure.get_size_inches()
    axes = figure.add_axes((_NAME_INCHES / whole_width, 0.01, width / whole_width, height / whole_height))
    for row in shifts.to_dict("records"):
        x, y = machines.index(row["machine_title"]), labels.index(row["label"])
        fill = colormaps["RdBu"](0.5 + 0.5 * np.log(row["ratio"]) / _FULL_COLOUR)
        axes.fill([x - 0.5, x + 0.5, x + 0.5, x - 0.5], [y - 0.5, y - 0.5, y + 0.5, y + 0.5], fc=fill, ec="white")
        if row["direction"]:
            gain = f"{row['ratio'] - 1:+.0%}".replace("-", "−")
            axes.text(x, y, gain, ha="center", va="center", color=ink_on(fill))
    headings = [textwrap.fill(name, 11, max_lines=3, placeholder="…") for name in machines]
    axes.set_xticks(range(len(machines)), headings, fontsize=8)
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlim=(-0.5, len(machines) - 0.5), ylim=(len(labels) - 0.5, -0.5), frame_on=False)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.grid(visible=False)
    figure.text(0.02, 0.97, title, va="top", weight="bold")
    return as_svg(figure)
