"""The ways in which a method can run, and the views of a table that follow from them."""

from typing import NamedTuple

PYTHON, R = "Python", "R"


class Engine(NamedTuple):
    language: str
    view: str = ""
    """The title of its view of a table. Library code has none, and stands in the views of its language."""
    slowness: int = 1
    """About how many compiled trials take as long as one of its own."""
    sample_budget: float = 2e7
    """The trials that one whole sample may take. It is in trials so that every machine measures the same cells."""
    variate_budget: float = 2e5
    """The trials that one variate may take, where slices stand for a sample."""

    @property
    def interpreted(self) -> bool:
        return self.slowness > 1


ENGINES = {
    "r": Engine(R, "R", slowness=60, variate_budget=6e3),
    "python": Engine(PYTHON, "Python", slowness=30, sample_budget=1e6),
    "compiled": Engine(PYTHON, "Compiled"),
    "library": Engine(PYTHON),
}
VIEWS = {name: engine.view for name, engine in ENGINES.items() if engine.view}
LANGUAGES = {"r": "R", "python": "Python", "compiled": "compiled", "library": "libraries"}
"""Each engine as a row of a comparison names it."""
OTHER_LANGUAGES = tuple(name for name, engine in ENGINES.items() if engine.language != PYTHON)
"""The engines that a method has only if it has been written again for them."""
