"""Each method's time as a stacked bar of its parts."""

import statistics

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from betabench.analyse.parts import PRICED, SETUP, Breakdown
from betabench.render.document import figure_text
from betabench.render.plots.style import COLOURS, as_svg, box

_REST = "unexplained rest"
_FILLS = dict(zip((SETUP, *PRICED), (COLOURS[index] for index in (9, 10, 0, 5, 11, 1, 15, 3, 8, 2, 4)), strict=True))
_FILLS[_REST] = "#e0e0e0"
_LONGEST = 2.5
"""A bar that is more than this many times the median is shrunk to fit."""


def stacked_bars(title: str, row: list[Breakdown]) -> bytes:
    lengths = [max(each.explained, each.result.per_variate) * 1e9 for each in row]
    limit, height = min(max(lengths), _LONGEST * statistics.median(lengths)), 1.35 + 0.18 * len(row)
    figure = Figure(figsize=(5.2, height))
    axes = figure.add_axes((0.21, 0.95 / height, 0.77, 1 - 1.25 / height), title=title)
    boxes, fills, marks = [], [], []
    for place, (each, length) in enumerate(zip(row, lengths, strict=True)):
        scale, start = 1e9 * min(1.0, limit / length), 0.0
        for name, seconds in (each.parts | {_REST: max(0.0, each.rest)}).items():
            boxes.append(box(start, place - 0.36, seconds * scale, 0.72))
            fills.append(_FILLS[name])
            start += seconds * scale
        marks.append(each.result.per_variate * scale)
        text = figure_text(each.result.per_variate * 1e9) + (" (shrunk)" if length > limit else "")
        axes.text(start + 0.015 * limit, place, text, va="center_baseline", fontsize=7)
        axes.text(-0.015 * limit, place, each.label[:22], va="center_baseline", ha="right", fontsize=7.5)
    axes.add_collection(PolyCollection(boxes, facecolors=fills))
    places = range(len(row))
    axes.vlines(marks, [at - 0.46 for at in places], [at + 0.46 for at in places], color="black", linewidth=1.2)
    axes.set(xlim=(0, 1.25 * limit), ylim=(len(row) - 0.4, -0.6), yticks=[], xlabel="nanoseconds a variate")
    axes.locator_params(axis="x", nbins=5, prune="upper")
    entries = [Patch(color=fill, label=name) for name, fill in _FILLS.items()]
    layout = {"fontsize": 7, "handlelength": 1, "handletextpad": 0.4, "columnspacing": 1, "borderaxespad": 0.2}
    figure.legend(handles=entries, loc="lower center", ncols=6, **layout)
    return as_svg(figure)
