"""Maps of the plane of shapes: which method wins at each pair."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from betabench.analyse.claims.summary import Winners
from betabench.model.shapes import Shapes, show_number
from betabench.render.plots.style import COLOURS, as_svg, box, ink_on, panel

_FILLS = [colour for colour in COLOURS if colour != "#000000"]
_MOST_LARGE_ENTRIES = 11


def _wins(winners: Winners) -> Counter[str]:
    """At how many pairs each method is the fastest, alone or tied."""
    return Counter(label for labels in winners.values() for label in labels)


def _plane(title: str, pairs: Iterable[Shapes]) -> tuple[Figure, Any, dict[Shapes, tuple[int, int]]]:
    """An empty map, and the place of each pair on it."""
    pairs = list(pairs)
    values = sorted({shape for shapes in pairs for shape in shapes})
    figure, axes = panel(title)
    ticks = [index + 0.5 for index in range(len(values))], list(map(show_number, values))
    axes.set_xticks(*ticks, fontsize=8)
    axes.set_yticks(*ticks, fontsize=8)
    axes.set(xlim=(0, len(values)), ylim=(0, len(values)), xlabel="α, the smaller shape", ylabel="β, the larger shape")
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    return figure, axes, {shapes: (values.index(min(shapes)), values.index(max(shapes))) for shapes in pairs}


def _write(axes: Any, x: float, y: float, text: str, fill: Any, size: float) -> None:
    axes.text(x, y, text, ha="center", va="center_baseline", fontsize=size, color=ink_on(fill))


def _legend(axes: Any, winners: Winners, fills: dict[str, str]) -> None:
    firsts, entries = Counter(labels[0] for labels in winners.values()), []
    for label, count in sorted(_wins(winners).items(), key=lambda each: (-firsts[each[0]], -each[1])):
        ties = f" + {count - firsts[label]}" if count > firsts[label] else ""
        fill = fills[label] if firsts[label] else "none"
        entries.append(Patch(facecolor=fill, label=f"{label[:16]}: {firsts[label]}{ties}"))
    size = 7.5 if len(entries) <= _MOST_LARGE_ENTRIES else 6
    layout = {"fontsize": size, "handlelength": 1, "labelspacing": 0.2, "borderaxespad": 0, "title_fontsize": size}
    tied = any(len(labels) > 1 for labels in winners.values())
    title = "pairs won + tied" if tied else "pairs won"
    axes.legend(handles=entries, loc="lower right", title=title, alignment="left", **layout)


def _winners_map(title: str, winners: Winners, fills: dict[str, str]) -> bytes:
    """A square has the colour and name of the fastest. Under the name is the number of others that tie with it."""
    figure, axes, places = _plane(title, winners)
    for shapes, (best, *tied) in winners.items():
        x, y = places[shapes]
        _write(axes, x + 0.5, y + (0.68 if tied else 0.5), best[:7], fills[best], min(7.5, 30 / len(best[:7])))
        if tied:
            _write(axes, x + 0.5, y + 0.28, f"+{len(tied)}", fills[best], 7.5)
    boxes = [box(x + 0.04, y + 0.04, 0.92, 0.92) for x, y in places.values()]
    axes.add_collection(PolyCollection(boxes, facecolors=[fills[winners[shapes][0]] for shapes in places]))
    _legend(axes, winners, fills)
    return as_svg(figure)


def winners_maps(panels: dict[str, tuple[str, Winners]]) -> dict[str, bytes]:
    """A map for each title and its winners. A method has one colour in all of them."""
    totals = sum((_wins(winners) for _, winners in panels.values()), Counter[str]())
    fills = {label: _FILLS[index % len(_FILLS)] for index, (label, _) in enumerate(totals.most_common())}
    return {ending: _winners_map(title, winners, fills) for ending, (title, winners) in panels.items()}
