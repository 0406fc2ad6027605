"""Plots of one experiment's cells: against the shapes, against the sample's size, or as maps of the shapes taken."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from betabench.model.shapes import Shapes, show_number, show_shapes
from betabench.render.plots.style import as_svg, legend_entries, log_axis, look

_WIDTH, _MOST_TICKS, _MOST_PANELS = 7.6, 60, 6


def _short(shapes: Shapes) -> str:
    return show_shapes(shapes) if len(shapes) <= 5 else f"({show_number(shapes[0])}, …, {show_number(shapes[-1])})"


def _with_legend_names(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells with their line's `legend`. Methods that share a heading have a line each, so each adds its label."""
    shared = cells.groupby("heading")["method"].transform("nunique") > 1
    return cells.assign(legend=cells["heading"].mask(shared, cells["heading"] + " (" + cells["label"] + ")"))


def _draw(axes: Any, cells: pd.DataFrame, column: str, joined: bool = True) -> None:
    """Each method's `column` against `x`. A line breaks between values of `group`, and where a value is missing."""
    for method, own in cells.sort_values("x", kind="stable").groupby("method", sort=False):
        values, style = own[column].where(own[column] > 0).to_numpy(), look(str(method))
        if np.isnan(values).all():
            continue
        breaks = np.flatnonzero(np.diff(own["group"])) + 1
        x, y = (np.insert(each, breaks, np.nan) for each in (own["x"].to_numpy(float), values))
        axes.plot(x, y, label=own["legend"].iloc[0], linestyle="-" if joined else "none", **style)
        if column == "value" and not own["quick"].any():  # two workers give bars that would fill the plot
            axes.vlines(own["x"], own["low"], own["high"], color=style["color"], linewidth=0.8)


def _finish(figure: Figure, cells: pd.DataFrame, label: str) -> bytes:
    """Give every panel the same logarithmic scale, and the figure its legend."""
    values = cells[["value", "published"]].to_numpy().ravel()
    low, high, legend = values[values > 0].min(), values[values > 0].max(), legend_entries(figure)
    for axes in figure.axes:
        log_axis(axes, "y", low, high)
        axes.set_ylim(low / 1.4, high * 1.4)
    figure.supylabel(label, fontsize=9)
    columns = min(len(legend), 5 if sum(map(len, legend)) <= 12 * len(legend) else 3)
    legend_height = 0.19 * math.ceil(len(legend) / columns)
    figure.set_figheight(height := figure.get_figheight() + legend_height)
    place: Any = "outside upper center"
    if figure.get_layout_engine() is None:
        place, top = "upper center", 1 - (0.4 + legend_height) / height
        figure.subplots_adjust(left=0.1, right=0.99, bottom=0.56 / height, top=top, hspace=0.2)
    figure.legend(legend.values(), legend, loc=place, ncols=columns)
    return as_svg(figure)


def against_shape(cells: pd.DataFrame, label: str) -> bytes:
    """The rows from left to right, grouped by α if most share theirs. Any published figures get a panel below."""
    rows = cells.drop_duplicates("row").sort_values("row").set_index("row")
    alphas = rows["row_shapes"].str[0]
    grouped = rows["alpha"].notna().all() and 2 * alphas.nunique() <= len(rows)
    rows = rows.sort_values("row_shapes") if grouped else rows
    rows = rows.assign(group=pd.factorize(alphas[rows.index])[0] if grouped else 0)
    rows = rows.assign(x=np.arange(len(rows)) + rows["group"])
    cells = _with_legend_names(cells).join(rows[["group", "x"]], on="row")
    ticks = [show_number(shapes[1]) if grouped else _short(shapes) for shapes in rows["row_shapes"]]
    columns = ["value", "published"] if cells["published"].notna().any() else ["value"]
    # Fixed margins halve the time that it takes to draw, and serve where the labels are short.
    layout: Any = None if grouped and max(map(len, ticks)) <= 4 else "constrained"
    figure = Figure(figsize=(_WIDTH, 1.4 + 2.2 * len(columns)), layout=layout)
    for axes, column in zip(figure.subplots(len(columns), squeeze=False)[:, 0], columns, strict=True):
        _draw(axes, cells, column, joined=grouped)
        axes.set(xticks=[], xlim=(-0.8, rows["x"].max() + 0.8))
        if len(columns) > 1:
            axes.set_ylabel("this machine" if column == "value" else "the paper", fontweight="bold")
        for _, group in rows.groupby("group") if grouped and alphas.nunique() <= 12 else ():
            text = f"α={show_number(group['row_shapes'].iloc[0][0])}"
            axes.text(group["x"].mean(), 1.01, text, ha="center", fontsize=7, transform=axes.get_xaxis_transform())
    step = len(ticks) // _MOST_TICKS + 1
    level = len(ticks[::step]) * max(map(len, ticks)) < 100
    axes.set_xticks(rows["x"].to_numpy()[::step], ticks[::step], fontsize=7, rotation=0 if level else 90)
    axes.set_xlabel("β" if grouped else "shapes")
    axes.grid(axis="x", visible=False)
    return _finish(figure, cells, label)


def against_size(cells: pd.DataFrame, label: str) -> bytes:
    """A panel for each of the first few sets of shapes."""
    groups = _with_legend_names(cells).assign(x=cells["size"], group=0).groupby("row_shapes", sort=False)
    panels = [own for _, own in groups if (own["value"] > 0).any()][:_MOST_PANELS]
    columns = min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(_WIDTH, 0.6 + 2.9 * rows), layout="constrained")
    for place, own in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place, title=_short(own["row_shapes"].iloc[0]), xlabel="sample size")
        _draw(axes, own, "value")
        log_axis(axes, "x", own["size"].min(), own["size"].max())
    return _finish(figure, cells, label)


def regions(cells: pd.DataFrame) -> bytes | None:
    """A small map for each method of the shapes that it takes."""
    mapped = [cell for cell in cells.drop_duplicates("method").itertuples() if cell.record.taken]
    if not mapped:
        return None
    rows = math.ceil(len(mapped) / 5)
    figure = Figure(figsize=(_WIDTH, 1.7 * rows), layout="constrained")
    for place, cell in enumerate(mapped, 1):
        axes, axis = figure.add_subplot(rows, 5, place, title=cell.label), cell.record.axis
        taken = np.array(list(map(int, cell.record.taken))).reshape(len(axis), -1)
        colours = ListedColormap(["#f0f0f0", look(cell.method)["color"]])
        axes.imshow(taken, cmap=colours, vmin=0, vmax=1, origin="lower", interpolation="none")
        ticks = [0, len(axis) // 2, len(axis) - 1]
        for set_ticks in (axes.set_xticks, axes.set_yticks):
            set_ticks(ticks, [f"{axis[tick]:.3g}" for tick in ticks], fontsize=7)
        axes.grid(visible=False)
    return as_svg(figure)
