"""Plots across experiments: the fastest method, ours against published, and machine against machine."""

import math
import textwrap
from collections import defaultdict
from typing import Any

from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from betabench.analyse import ranking
from betabench.analyse.comparison import Comparison
from betabench.analyse.grid import Grid
from betabench.analyse.replication import Point
from betabench.render.style import as_svg, legend_entries, log_axis, look
from betabench.subjects.base import show_number


def _winners_panel(axes: Any, grid: Grid) -> None:
    values = sorted({shape for shapes in grid for shape in shapes})
    for shapes, row in grid.items():
        results = [placed.result for placed in row.values()]
        best = ranking.fastest(results)
        if best is None:
            continue
        x, y = (values.index(shape) for shape in sorted(shapes))
        colour = look(best.cell.method)["color"]
        axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, facecolor=colour, edgecolor="white", linewidth=0.8))
        red, green, blue = to_rgb(colour)
        ink = "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.52 else "white"
        lines = textwrap.wrap(best.cell.method.replace("-", " ").replace("composition", "compo- sition"), 7)[:2]
        signs = "~" * bool(best.record.error) + "=" * ("tie" in ranking.marks(results))
        text, size = ("\n".join([*lines, signs]), 6) if len(lines) == 1 else ("\n".join(lines) + signs, 5.5)
        axes.text(x, y, text.strip(), ha="center", va="center", fontsize=size, color=ink, linespacing=0.8)
    ticks = range(len(values)), list(map(show_number, values))
    axes.set_xticks(*ticks, fontsize=7)
    axes.set_yticks(*ticks, fontsize=7)
    limits = (-0.5, len(values) - 0.5)
    axes.set(xlim=limits, ylim=limits, xlabel="α, the smaller shape", ylabel="β")
    axes.grid(visible=False)


def winners(panels: dict[str, Grid]) -> bytes:
    lines = math.ceil(len(panels) / 2)
    figure = Figure(figsize=(8.4, 3.3 * lines), layout="constrained")
    for index, (title, grid) in enumerate(panels.items()):
        axes = figure.add_subplot(lines, 2, index + 1, title=title)
        _winners_panel(axes, grid)
    return as_svg(figure)


def _scatter(axes: Any, groups: dict[tuple[str, str], list[tuple[float, float]]], size: float) -> None:
    """Points by method on equal logarithmic axes, with the line on which the two agree."""
    for (method, label), found in groups.items():
        axes.plot(*zip(*found, strict=True), linestyle="", label=label, alpha=0.8, markersize=size, **look(method))
    values = [value for found in groups.values() for point in found for value in point]
    low, high = min(values) / 1.5, max(values) * 1.5
    axes.plot([low, high], [low, high], color="#555555", linewidth=0.7, zorder=1)
    log_axis(axes, "x", low, high)
    log_axis(axes, "y", low, high)
    axes.set(xlim=(low, high), ylim=(low, high))


def _legend(figure: Figure) -> None:
    entries = legend_entries(figure)
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=min(6, len(entries)), fontsize=8)


def against_published(views: dict[str, list[Point]]) -> bytes:
    figure = Figure(figsize=(8.4, 3.9 if len(views) > 2 else 4.7), layout="constrained")
    for index, (title, points) in enumerate(views.items()):
        groups = defaultdict(list)
        for point in points:
            groups[point.result.cell.method, point.label].append((point.printed, point.ours * 1e7))
        labels = {"xlabel": "published, ms for 10,000", "ylabel": "ours, ms for 10,000"}
        _scatter(figure.add_subplot(1, max(2, len(views)), index + 1, title=title, **labels), groups, 3.5)
    _legend(figure)
    return as_svg(figure)


def machine_against_machine(comparisons: list[Comparison]) -> bytes:
    columns = min(3, max(2, len(comparisons)))
    lines = math.ceil(len(comparisons) / columns)
    methods = {base.cell.method for comparison in comparisons for _, base in comparison.pairs}
    figure = Figure(figsize=(8.4, 0.6 + 8.4 / columns * lines + 0.2 * (len(methods) // 6)), layout="constrained")
    for index, comparison in enumerate(comparisons):
        groups = defaultdict(list)
        for other, base in comparison.pairs:
            groups[base.cell.method, base.cell.method[:18]].append((base.per_variate * 1e9, other.per_variate * 1e9))
        labels = {"xlabel": f"{comparison.base.label[:32]}, ns", "ylabel": f"{comparison.other.label[:32]}, ns"}
        _scatter(figure.add_subplot(lines, columns, index + 1, **labels), groups, 3)
    _legend(figure)
    return as_svg(figure)
