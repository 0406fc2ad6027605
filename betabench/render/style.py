"""One look for each method in every plot, and plots as reproducible SVG."""

import io
import warnings
import zlib
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

# Okabe and Ito's palette, then Paul Tol's muted one: both are made for colour-blind readers. There are more methods
# than safe colours, so each method also has its own marker, and methods that share a table never share a colour.
COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000",
    "#882255", "#999933", "#332288", "#888888", "#44AA99",
)  # fmt: skip
_MARKERS = "os^DvPX*<>ph"
_LOOKS = {
    "auto": (3, "*"), "numpy": (6, "o"), "r": (10, "s"), "gamma": (1, "D"), "pinv": (2, "^"), "mkl": (0, "P"),
    "select": (0, "v"), "sort": (5, "X"), "johnk": (4, "p"), "bisection": (7, "h"),
    "b2p": (1, "<"), "b2pe": (2, ">"), "b4pe": (0, "s"), "ba": (9, "D"), "bb": (4, "v"), "bc": (5, "^"),
    "bn": (5, "P"), "bnm": (7, "X"), "bs": (8, "p"), "sw1": (2, "h"), "sw2": (1, "P"),
}  # fmt: skip

SETTINGS: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "betabench",
    "text.parse_math": False,
    "font.size": 9,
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
    code = zlib.crc32(method.encode())
    colour, marker = _LOOKS.get(method, (code % len(COLOURS), _MARKERS[code // 97 % len(_MARKERS)]))
    return {"color": COLOURS[colour], "marker": marker}


def plot_settings() -> Any:
    """A context in which no matplotlibrc of the user's changes a plot."""
    return matplotlib.style.context(["default", SETTINGS])


def log_axis(axes: Any, which: str, low: float, high: float) -> None:
    """A logarithmic axis with plain numbers, labelled more densely when it spans little."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    span = high / low
    subs = (1.0,) if span > 60 else (1.0, 2.0, 5.0) if span > 4 else (1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0)
    axis.set_major_locator(LogLocator(subs=subs, numticks=10))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}".replace("e+0", "e").replace("e-0", "e-")))
    axis.set_minor_formatter(NullFormatter())
    axis.set_minor_locator(NullLocator())


def as_svg(figure: Figure) -> bytes:
    out = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # text stays text, in the browser's own fonts
        figure.savefig(out, format="svg", metadata={"Date": None, "Creator": None, "Type": None, "Format": None})
    return out.getvalue()
