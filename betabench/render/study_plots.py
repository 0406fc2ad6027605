"""Plots of one experiment: its values against shape, or against sample size."""

import math
from collections import defaultdict
from typing import Any

from matplotlib.figure import Figure

from betabench.analyse.benches import Result, Series, Study
from betabench.analyse.estimates import Estimate
from betabench.render.style import as_svg, log_axis, look
from betabench.subjects.base import show_number, show_shapes

MAX_TICKS = 60


def _plotted(result: Result) -> Estimate | None:
    if result.estimate is None or result.estimate.value <= 0:
        return None
    return result.estimate.scaled(1e9 / result.cell.size if result.cell.measure == "time" else 1)


def _line(axes: Any, series: Series, rows: list[int], x: list[float]) -> list[float]:
    estimates = [_plotted(series.results[row]) for row in rows]
    style = look(series.column.method)
    values = [estimate.value if estimate else math.nan for estimate in estimates]
    if any(estimates):
        axes.plot(x, values, label=series.column.label, **style)
        bars = [(at, each.low, each.high) for at, each in zip(x, estimates, strict=True) if each]
        axes.vlines(*zip(*bars, strict=True), color=style["color"], linewidth=0.8)
    return [value for value in values if not math.isnan(value)]


def _finish(figure: Figure, values: list[float], label: str) -> bytes | None:
    if not values:
        return None
    legend: dict[str, Any] = {}
    for axes in figure.axes:
        log_axis(axes, "y", min(values), max(values))
        axes.set_ylim(min(values) / 1.4, max(values) * 1.4)
        legend |= dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True))
    figure.supylabel(label, fontsize=9)
    figure.legend(legend.values(), legend, loc="outside upper center", ncols=min(5, len(legend)))
    return as_svg(figure)


def against_shape(study: Study, shown: list[Series], label: str) -> bytes | None:
    """The table's rows from left to right, in a group for each first shape."""
    shapes = [row_shapes for row_shapes, _ in study.layout.rows]
    grouped = all(len(each) == 2 for each in shapes) and study.layout.workload != "varying"
    groups = defaultdict(list)
    for row, each in enumerate(shapes):
        groups[each[0] if grouped else 0].append(row)
    figure = Figure(figsize=(7.6, 3.7 + 0.2 * (len(shown) // 5) + 0.8 * (not grouped)), layout="constrained")
    axes = figure.subplots()
    values, ticks, start = [], {}, 0.0
    for first, rows in groups.items():
        x = [start + offset for offset in range(len(rows))]
        for series in shown:
            values += _line(axes, series, rows, x)
        for at, row in zip(x, rows, strict=True):
            ticks[at] = show_number(shapes[row][1]) if grouped else show_shapes(shapes[row])
        if grouped and len(groups) <= 12:
            where = axes.get_xaxis_transform()
            axes.text((x[0] + x[-1]) / 2, 1.01, f"α={show_number(first)}", ha="center", fontsize=8, transform=where)
        start = x[-1] + 2
    kept = list(ticks)[:: len(ticks) // MAX_TICKS + 1]
    axes.set_xticks(kept, [ticks[at] for at in kept], fontsize=7, rotation=0 if grouped and len(kept) < 25 else 90)
    axes.set_xlabel("β" if grouped else "shapes")
    axes.grid(axis="x", visible=False)
    return _finish(figure, values, label)


def against_size(study: Study, shown: list[Series], label: str) -> bytes | None:
    """A panel for each of the first six sets of shapes."""
    groups = defaultdict(list)
    for row, (shapes, _) in enumerate(study.layout.rows):
        groups[shapes].append(row)
    panels = list(groups.items())[:6]
    columns = min(2, len(panels))
    figure = Figure(figsize=(7.6, 0.8 + 2.9 * math.ceil(len(panels) / columns)), layout="constrained")
    values = []
    for index, (shapes, rows) in enumerate(panels):
        axes = figure.add_subplot(math.ceil(len(panels) / columns), columns, index + 1)
        sizes = [float(study.layout.rows[row][1]) for row in rows]
        for series in shown:
            values += _line(axes, series, rows, sizes)
        log_axis(axes, "x", min(sizes), max(sizes))
        axes.set(title=show_shapes(shapes), xlabel="sample size")
    return _finish(figure, values, label)
