"""One set of times against another: ours against the published ones, and machine against machine."""

from collections import defaultdict

from betabench.analyse.comparison import Comparison
from betabench.analyse.replication.agreement import Point
from betabench.papers import MAIN
from betabench.render.plots.style import COLOURS, as_svg, log_axis, panel

Groups = dict[str, list[tuple[float, float]]]
_FAMILIES = ("ten close rejection methods", "other coded methods", "library methods")
_ENGINES = {"compiled": "compiled", "library": "library code", "python": "Python, interpreted", "r": "R, interpreted"}


def _scatter(title: str, groups: Groups, order: list[str], labels: tuple[str, str]) -> bytes:
    """On equal logarithmic axes, with the line on which the two agree."""
    figure, axes = panel(title)
    for name, colour, marker in zip(order, COLOURS, "os^D", strict=False):
        if name in groups:
            axes.plot(*zip(*groups[name], strict=True), marker, label=name, color=colour, alpha=0.6, markersize=3)
    values = [value for found in groups.values() for point in found for value in point]
    low, high = min(values) / 1.5, max(values) * 1.5
    axes.plot([low, high], [low, high], color="#555555", linewidth=0.7, zorder=1)
    log_axis(axes, "x", low, high)
    log_axis(axes, "y", low, high)
    axes.tick_params(labelsize=7.5, pad=1.5)
    axes.set(xlim=(low, high), ylim=(low, high), xlabel=labels[0])
    axes.set_ylabel(labels[1], labelpad=1)
    axes.legend(loc="upper left", fontsize=7.5, handletextpad=0.1, borderaxespad=0.1)
    return as_svg(figure)


def against_published(title: str, points: list[Point]) -> bytes:
    groups: Groups = defaultdict(list)
    for point in points:
        method = point.result.cell.method
        family = 0 if method in MAIN.close_methods else 2 if method in MAIN.library_methods else 1
        groups[_FAMILIES[family]].append((point.printed, point.ours * MAIN.size * 1e3))
    labels = f"the paper, ms for {MAIN.size:,} draws", f"here, ms for {MAIN.size:,} draws"
    return _scatter(title, groups, list(_FAMILIES), labels)


def machine_against_machine(comparison: Comparison) -> bytes:
    groups: Groups = defaultdict(list)
    for other, base in comparison.pairs:
        groups[_ENGINES.get(base.cell.engine, "library code")].append((base.per_variate * 1e9, other.per_variate * 1e9))
    labels = f"{comparison.base.title[:40]}, ns a variate", f"{comparison.other.title[:40]}, ns a variate"
    return _scatter("", groups, list(_ENGINES.values()), labels)
