"""Plots of one experiment: its values against shape, or against sample size."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from betabench.analyse.benches import Result, Series, Study
from betabench.analyse.estimates import Estimate
from betabench.model.shapes import show_number, show_shapes
from betabench.model.workloads import PLAIN_DRAWS
from betabench.render.plots.style import as_svg, legend_entries, log_axis, look

MAX_TICKS = 60


def _short(shapes: tuple[float, ...]) -> str:
    return show_shapes(shapes) if len(shapes) <= 5 else f"({show_number(shapes[0])}, …, {show_number(shapes[-1])})"


def _plotted(result: Result) -> Estimate | None:
    if result.estimate is None or result.estimate.value <= 0:
        return None
    return result.estimate.scaled(1e9 / result.cell.size if result.cell.measure == "time" else 1)


def _line(axes: Any, series: Series, rows: list[int], x: list[float], joined: bool = True) -> list[float]:
    estimates = [_plotted(series.results[row]) for row in rows]
    style = look(series.column.method) | ({} if joined else {"linestyle": "none", "markersize": 5})
    values = [estimate.value if estimate else math.nan for estimate in estimates]
    if any(estimates):
        axes.plot(x, values, label=series.column.label, **style)
    if any(estimates) and not series.results[0].run.header.quick:  # two workers give bars that would fill the plot
        bars = [(at, each.low, each.high) for at, each in zip(x, estimates, strict=True) if each]
        axes.vlines(*zip(*bars, strict=True), color=style["color"], linewidth=0.8)
    return [value for value in values if not math.isnan(value)]


def _finish(figure: Figure, values: list[float], label: str) -> bytes | None:
    if not values:
        return None
    legend = legend_entries(figure)
    for axes in figure.axes:
        log_axis(axes, "y", min(values), max(values))
        axes.set_ylim(min(values) / 1.4, max(values) * 1.4)
    figure.supylabel(label, fontsize=9)
    columns = 5 if sum(map(len, legend)) <= 10 * len(legend) else 3
    place: Any = "outside upper center"
    if figure.get_layout_engine() is None:
        place, (width, height) = "upper center", figure.get_size_inches()
        above = 0.36 + 0.19 * math.ceil(len(legend) / columns)
        figure.subplots_adjust(left=0.78 / width, right=1 - 0.1 / width, bottom=0.56 / height, top=1 - above / height)
    figure.legend(legend.values(), legend, loc=place, ncols=min(columns, len(legend)))
    return as_svg(figure)


def against_shape(study: Study, shown: list[Series], label: str) -> bytes | None:
    """The table's rows from left to right, in a group for each first shape if most rows share theirs with another."""
    shapes = [row_shapes for row_shapes, _ in study.layout.rows]
    grouped = all(len(each) == 2 for each in shapes) and study.layout.workload in PLAIN_DRAWS
    grouped = grouped and 2 * len({each[0] for each in shapes}) <= len(shapes)
    groups = defaultdict(list)
    for row, each in enumerate(shapes):
        groups[each[0] if grouped else 0].append(row)
    # Fixed margins halve the time that it takes to draw, and serve where the labels are short.
    short_labels = grouped and all(len(show_number(each[1])) <= 4 for each in shapes)
    size = 7.6, 3.7 + 0.2 * (len(shown) // 5) + (0 if grouped else 0.8)
    figure = Figure(figsize=size, layout=None if short_labels else "constrained")
    axes = figure.subplots()
    values, ticks, start = [], {}, 0.0
    for first, rows in groups.items():
        x = [start + offset for offset in range(len(rows))]
        for series in shown:
            values += _line(axes, series, rows, x, joined=grouped)
        for at, row in zip(x, rows, strict=True):
            ticks[at] = show_number(shapes[row][1]) if grouped else _short(shapes[row])
        if grouped and len(groups) <= 12:
            text = ("α=" if start == 0 or len(groups) <= 6 else "") + show_number(first)
            axes.text((x[0] + x[-1]) / 2, 1.01, text, ha="center", fontsize=8, transform=axes.get_xaxis_transform())
        start = x[-1] + 2
    kept = list(ticks)[:: len(ticks) // MAX_TICKS + 1]
    level = len(kept) * max(map(len, ticks.values())) < 100
    axes.set_xticks(kept, [ticks[at] for at in kept], fontsize=7, rotation=0 if level else 90)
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


def heat_map(study: Study, shown: list[Series], label: str) -> bytes | None:
    """For more methods than lines could show: a row for each method, a column for each set of shapes."""
    values = np.array([[(_plotted(result) or (math.nan,))[0] for result in series.results] for series in shown])
    if np.isnan(values).all():
        return None
    figure = Figure(figsize=(7.6, 1.4 + 0.15 * len(shown)), layout="constrained")
    axes = figure.subplots()
    low, high = np.nanmin(values), np.nanmax(values) * 1.001
    image = axes.imshow(values, cmap="viridis_r", norm=LogNorm(low, high), aspect="auto", interpolation="none")
    rows = range(0, len(study.layout.rows), len(study.layout.rows) // MAX_TICKS + 1)
    axes.set_xticks(rows, [_short(study.layout.rows[row][0]) for row in rows], rotation=90, fontsize=6.5)
    axes.set_yticks(range(len(shown)), [series.column.label for series in shown], fontsize=7)
    axes.grid(visible=False)
    log_axis(figure.colorbar(image, label=label, aspect=35).ax, "y", low, high)
    return as_svg(figure)


def regions(shown: list[Series]) -> bytes | None:
    """A small map for each method."""
    mapped = [series for series in shown if series.results[0].record.taken]
    if not mapped:
        return None
    columns = min(7, len(mapped))
    lines = math.ceil(len(mapped) / columns)
    figure = Figure(figsize=(7.6, 0.2 + 7.6 / 6.1 * lines))
    figure.subplots_adjust(left=0.05, right=0.99, bottom=0.2 / lines, top=1 - 0.2 / lines, wspace=0.2, hspace=0.4)
    for index, series in enumerate(mapped):
        record, axes = series.results[0].record, figure.add_subplot(lines, columns, index + 1)
        axis = record.axis
        taken = np.array(list(map(int, record.taken))).reshape(len(axis), -1)
        colours = ListedColormap(["#f0f0f0", look(series.column.method)["color"]])
        axes.imshow(taken, cmap=colours, vmin=0, vmax=1, origin="lower", interpolation="none")
        ticks = {
            int(np.searchsorted(axis, shape)): f"{shape:g}"
            for shape in (0.1, 1, 10, 100)
            if axis[0] <= shape <= axis[-1]
        }
        axes.set_xticks(list(ticks), list(ticks.values()), fontsize=6)
        axes.set_yticks(list(ticks), ["" if index % columns else text for text in ticks.values()], fontsize=6)
        axes.tick_params(length=2, pad=1)
        axes.set_title(series.column.label, fontsize=7, pad=2)
        axes.grid(visible=False)
    return as_svg(figure)
