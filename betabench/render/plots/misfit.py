"""Where a sample's law is wrong."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from betabench.render.plots.style import COLOURS, as_svg
from betabench.verify.law import Law
from betabench.verify.precision import Floats
from betabench.verify.tally import Tally

_BAND = {"color": "#dddddd", "linewidth": 0}
_SPREAD = 3
_MOST_BLUR = 0.005
"""Where rounding moves more of the law than this, there is nothing to draw."""


def _body(axes: Any, sample: Tally, law: Law) -> None:
    sharp = law.blur < _MOST_BLUR
    level, seen = law.middle[sharp], sample.at_most[sharp] / sample.draws
    allowed = law.blur[sharp] / 2 + _SPREAD * np.sqrt(level * (1 - level) / sample.draws)
    axes.fill_between(level, -100 * allowed, 100 * allowed, label="what the law allows", **_BAND)
    axes.plot(level, 100 * (seen - level), color=COLOURS[3], label="the sample")
    levels = (0.1, 0.3, 0.5, 0.7, 0.9)
    axes.set_xticks(levels, [f"{each:.0%}\n{law.quantile(each):.2g}" for each in levels], fontsize=8)
    axes.set(xlim=(0, 1), title="The whole law", xlabel="quantile, and its x")
    axes.set_ylabel("share at or below x, less the law's (%)")


def _tail(axes: Any, counts: Floats, low: Floats, high: Floats, distances: Floats) -> None:
    """`low` and `high` bound the expected counts within each distance of the end."""
    expected = (low + high) / 2
    shown = (expected >= 1) & (high < 1.5 * low) & (distances > 0) & (distances <= 0.5)
    places, expected, low, high = np.log10(distances[shown]), expected[shown], low[shown], high[shown]
    least, most = (low - _SPREAD * np.sqrt(low)).clip(0), high + _SPREAD * np.sqrt(high)
    axes.fill_between(places, least / expected, most / expected, **_BAND)
    axes.plot(places, counts[shown] / expected, color=COLOURS[3])
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.xaxis.set_major_formatter(lambda power, _: f"{10 ** max(power, -323):.2g}")
    axes.set_ylabel("values observed ÷ expected")


def misfit(title: str, sample: Tally, law: Law) -> bytes:
    """The grey bands allow for rounding, and for three standard errors."""
    figure, n = Figure(figsize=(11, 3.7), layout="constrained"), sample.draws
    body, left, right = figure.subplots(1, 3)
    _body(body, sample, law)
    _tail(left, sample.at_most, n * law.low, n * law.high, law.edges)
    _tail(right, n - sample.at_most, n * (1 - law.high), n * (1 - law.low), 1 - law.edges)
    left.set(title="At or below x", xlabel="x")
    right.set(title="Above x", xlabel="1 − x")
    figure.legend(loc="outside lower center", ncols=2)
    figure.suptitle(title)
    return as_svg(figure)
