"""The kinds of comparison that claims are made of. A side is the best of the methods that it names."""

from collections.abc import Callable
from typing import Any

from betabench.analyse.claims.paper import Comparison, Contest, Figures, Place
from betabench.model.shapes import Shapes

Where = Callable[..., bool]
"""Takes the shapes."""


def _best(figures: Figures, shapes: Shapes, methods: str) -> Place | None:
    row = figures.get(shapes, {})
    best = min((method for method in methods.split() if method in row), key=row.__getitem__, default=None)
    return Place(shapes, best) if best else None


def beats(text: str, winners: str, losers: str, where: Where = lambda *shapes: True, **more: Any) -> Comparison:
    """At each pair of shapes, the winners take less time, or fewer trials, than the losers."""

    def contests(figures: Figures) -> dict[Shapes, Contest]:
        sides = {shapes: (_best(figures, shapes, losers), _best(figures, shapes, winners)) for shapes in figures}
        return {
            shapes: Contest(slow, fast) for shapes, (slow, fast) in sides.items() if slow and fast and where(*shapes)
        }

    return Comparison(text, contests, **more)


def steadier(text: str, steady: str, varying: str, **more: Any) -> Comparison:
    """One method's time depends less on the shapes than another's."""
    return beats(text, steady, varying, of_spreads=True, **more)


def slower_at(text: str, method: str, than: Callable[..., Shapes | None], **more: Any) -> Comparison:
    """A method is slower at some shapes than at the others that `than` gives for them."""

    def contests(figures: Figures) -> dict[Shapes, Contest]:
        sides = {
            shapes: (_best(figures, shapes, method), _best(figures, other, method))
            for shapes in figures
            if (other := than(*shapes))
        }
        return {shapes: Contest(slow, fast) for shapes, (slow, fast) in sides.items() if slow and fast}

    return Comparison(text, contests, **more)
