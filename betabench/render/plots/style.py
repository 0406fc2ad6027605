"""One look for each method in every plot, and plots as reproducible SVG."""

import io
import tomllib
import warnings
import zlib
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from betabench.model.names import VECTORS_PREFIX, is_users
from betabench.render.plots.svg import compact

# Okabe and Ito's palette, then Paul Tol's muted one: both are made for colour-blind readers. There are more methods
# than safe colours, so each method also has its own marker, and methods that share a line plot never share a colour.
COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000",
    "#882255", "#999933", "#332288", "#888888", "#44AA99", "#117733", "#AA4499", "#CC6677", "#DDCC77",
)  # fmt: skip
_MARKERS = "os^DvPX*<>ph"
_LOOKS = tomllib.loads(Path(__file__).with_name("looks.toml").read_text(encoding="utf-8"))
_STANDS_OUT = {"linewidth": 2.8, "markersize": 7.5, "markerfacecolor": "white", "markeredgewidth": 1.6, "zorder": 3}
"""A user's line may share its colour and marker with any other."""

SETTINGS: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "betabench",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
}


def look(method: str) -> dict[str, Any]:
    method = method.removeprefix(VECTORS_PREFIX)
    code = zlib.crc32(method.encode(errors="replace"))
    colour, marker = _LOOKS.get(method, (code % len(COLOURS), _MARKERS[code // 97 % len(_MARKERS)]))
    return {"color": COLOURS[colour], "marker": marker} | (_STANDS_OUT if is_users(method) else {})


def plot_settings() -> Any:
    """A context in which no matplotlibrc of the user's changes a plot."""
    return matplotlib.style.context(["default", SETTINGS])


def panel(title: str) -> tuple[Figure, Any]:
    """A plot that is narrow enough for a phone. Fixed margins halve the time that it takes to draw."""
    figure = Figure(figsize=(4, 3.9))
    return figure, figure.add_axes((0.135, 0.115, 0.835, 0.81), title=title)


def box(x: float, y: float, width: float, height: float) -> list[tuple[float, float]]:
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def ink_on(fill: Any) -> str:
    red, green, blue = to_rgb(fill)
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.52 else "white"


def _tick_text(value: float) -> str:
    return f"{value:g}" if 1e-3 <= value < 1e4 else f"{value:.2g}".replace("e+0", "e").replace("e-0", "e-")


def log_axis(axes: Any, which: str, low: float, high: float) -> None:
    """A logarithmic axis with plain numbers, labelled more densely when it spans little."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    span = high / low
    subs = (1.0,) if span > 60 else (1.0, 2.0, 5.0) if span > 4 else (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0)
    axis.set_major_locator(LogLocator(subs=subs, numticks=10))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_text(value)))
    axis.set_minor_formatter(NullFormatter())
    axis.set_minor_locator(NullLocator())


def legend_entries(figure: Figure) -> dict[str, Any]:
    """One handle for each label, across panels in which every line has a label."""
    # Matplotlib's own list leaves out labels that begin with an underscore, as a user's file may.
    lines = [line for axes in figure.axes for line in axes.get_lines()]
    return {str(line.get_label()): line for line in lines}


class Drawing(bytes):
    """A plot's SVG, which keeps its figure so that the report can also save it as PDF."""

    figure: Figure


def as_svg(figure: Figure) -> Drawing:
    out = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # text stays text, in the browser's own fonts
        figure.savefig(out, format="svg", metadata={"Date": None, "Creator": None, "Type": None, "Format": None})
    drawing = Drawing(compact(out.getvalue().decode()).encode())
    drawing.figure = figure
    return drawing
