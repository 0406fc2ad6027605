"""Where a sample's law is wrong."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from betabench.render.plots.style import COLOURS, as_svg
from betabench.verify.law import Law
from betabench.verify.precision import Floats
from betabench.verify.tally import Tally

_BAND = {"color": "#dddddd", "linewidth": 0}
_SPREAD = 3


def _body(axes: Any, sample: Tally, law: Law) -> None:
    level, chance = law.middle, _SPREAD * np.sqrt(law.middle * (1 - law.middle) / sample.draws)
    axes.fill_between(level, -100 * (law.blur / 2 + chance), 100 * (law.blur / 2 + chance), **_BAND)
    axes.plot(level, 100 * (sample.at_most / sample.draws - level), color=COLOURS[3])
    levels = (0.1, 0.3, 0.5, 0.7, 0.9)
    axes.set_xticks(levels, [f"{each:.0%}\n{law.quantile(each):.2g}" for each in levels], fontsize=8)
    axes.set(
        xlim=(0, 1),
        title="The whole law",
        xlabel="quantile, and its x",
        ylabel="share at or below x, less the law's (%)",
    )


def _tail(axes: Any, title: str, counts: Floats, low: Floats, high: Floats, places: Floats, label: str) -> None:
    shown = (high >= 0.05) & (low <= 0.5 * counts.max()) & (places > 0)
    least, most = low - _SPREAD * np.sqrt(low), high + _SPREAD * np.sqrt(high)
    axes.fill_between(places[shown], least[shown].clip(0), most[shown], label="expected", **_BAND)
    axes.plot(places[shown], counts[shown], color=COLOURS[3], label="observed")
    if shown.any():
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=1)
    axes.set(title=title, xlabel=label, ylabel="values in the tail")
    axes.legend(loc="best")


def misfit(title: str, sample: Tally, law: Law) -> bytes:
    """The grey bands allow for rounding, and for three standard errors."""
    figure, n = Figure(figsize=(11, 3.7), layout="constrained"), sample.draws
    body, left, right = figure.subplots(1, 3)
    _body(body, sample, law)
    _tail(left, "Left tail", sample.at_most, n * law.low, n * law.high, law.edges.clip(1e-300), "x")
    _tail(right, "Right tail", n - sample.at_most, n * (1 - law.high), n * (1 - law.low), 1 - law.edges, "1 − x")
    figure.suptitle(title)
    return as_svg(figure)
