"""Slope charts: a line for each method across the machines, named at its end."""

import math
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from betabench.render.plots.style import as_svg, log_axis, look

_MOST_LEVEL_NAMES = 5
_LABEL_GAP = 0.055
"""As a share of the height."""
_NARROW_SPAN = 4


def _spread(heights: list[float]) -> list[float]:
    """Rising heights between 0 and 1, moved apart so that their labels do not touch."""
    gap, placed = min(_LABEL_GAP, 1 / len(heights)), list(heights)
    for index in range(1, len(placed)):
        placed[index] = max(placed[index], placed[index - 1] + gap)
    return [min(height, 1 - gap * (len(placed) - 1 - index)) for index, height in enumerate(placed)]


def _name_lines(axes: Any, ends: dict[str, float], labels: dict[str, str], last: int) -> None:
    low, high = axes.get_ylim()
    methods = sorted(ends, key=ends.__getitem__)
    heights = _spread([math.log(ends[method] / low) / math.log(high / low) for method in methods])
    for method, height in zip(methods, heights, strict=True):
        leader = {"arrowstyle": "-", "color": look(method)["color"], "linewidth": 0.5, "shrinkB": 5, "relpos": (0, 0.5)}
        place = {"xytext": (1.02, height), "textcoords": "axes fraction", "va": "center"}
        axes.annotate(labels[method], (last, ends[method]), fontsize=8.5, arrowprops=leader, **place)


def _name_machines(axes: Any, machines: list[str]) -> None:
    if len(machines) <= _MOST_LEVEL_NAMES:
        names = [textwrap.fill(name[:36], 11) for name in machines]
        axes.set_xticks(range(len(machines)), names, fontsize=8)
    else:
        names = [name[:28] for name in machines]
        axes.set_xticks(range(len(machines)), names, fontsize=7, rotation=55, ha="right", rotation_mode="anchor")


def slopes(
    title: str, unit: str, machines: list[str], fair: list[bool], lines: dict[str, list[float]], labels: dict[str, str]
) -> bytes:
    """A step from one machine to the next is dotted unless it is `fair`."""
    figure, bottom = Figure(figsize=(5.2, 3.9)), 0.13 if len(machines) <= _MOST_LEVEL_NAMES else 0.3
    axes = figure.add_axes((0.12, bottom, 0.76, 0.92 - bottom), title=title, ylabel=unit)
    for method, values in lines.items():
        style = look(method)
        axes.plot(values, linestyle="none", **style)
        for step, solid in enumerate(fair):
            axes.plot([step, step + 1], values[step : step + 2], "-" if solid else ":", color=style["color"])
    low, high = min(map(min, lines.values())) / 1.06, max(map(max, lines.values())) * 1.06
    log_axis(axes, "y", low, high)
    if high / low <= _NARROW_SPAN:
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axes.set(xlim=(-0.3, len(machines) - 0.7), ylim=(low, high))
    _name_machines(axes, machines)
    _name_lines(axes, {method: values[-1] for method, values in lines.items()}, labels, len(machines) - 1)
    return as_svg(figure)
