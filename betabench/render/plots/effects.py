"""Each claim's effect, in the paper and here, on a logarithmic axis."""

import pandas as pd
from matplotlib.figure import Figure

from betabench.analyse.claims.verdicts import MARGIN
from betabench.render.plots.style import COLOURS, as_svg, log_axis

_ROW_INCHES, _TOP_INCHES, _BOTTOM_INCHES = 0.36, 0.35, 0.5


def effects_plot(here: pd.DataFrame, elsewhere: list[pd.DataFrame]) -> bytes:
    """A row for each claim of `here`, with its words above its marks so that it fits a phone."""
    height = _ROW_INCHES * len(here) + _TOP_INCHES + _BOTTOM_INCHES
    figure = Figure(figsize=(4, height))
    axes = figure.add_axes((0.03, _BOTTOM_INCHES / height, 0.94, _ROW_INCHES * len(here) / height))
    rows = {claim: row for row, claim in enumerate(here["claim"])}
    others = [each for table in elsewhere for each in table.itertuples() if each.claim in rows]
    if others:
        places = [each.effect for each in others], [rows[each.claim] for each in others]
        axes.plot(*places, "o", color=COLOURS[0], alpha=0.25, markeredgewidth=0, label="other machines")
    axes.plot(here["published"], range(len(here)), "D", color=COLOURS[3], fillstyle="none", label="the paper")
    axes.plot(here["effect"], range(len(here)), "o", color=COLOURS[0], label="this machine")
    axes.axvspan(1 / MARGIN, MARGIN, color="#bbbbbb", linewidth=0)
    backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
    for row, words in enumerate(here["words"]):
        axes.text(0, row - 0.27, words, transform=axes.get_yaxis_transform(), fontsize=8, bbox=backing)
    log_axis(axes, "x", *axes.dataLim.intervalx)
    axes.set(ylim=(len(here) - 0.5, -0.8), xlabel="effect (right of the grey band, the claim holds)")
    axes.set_yticks(list(rows.values()), [""] * len(rows))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    figure.legend(loc="upper center", ncols=3, fontsize=8, handletextpad=0.1, columnspacing=1)
    return as_svg(figure)
