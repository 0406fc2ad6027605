"""One module to a paper, which declares it as `PAPER`: its claims, its methods, and how its tables are read."""

import importlib
import pkgutil

from betabench.analyse.claims.paper import MainStudy, Paper, Unit

_MODULES = [importlib.import_module(f"{__name__}.{file.name}") for file in pkgutil.iter_modules(__path__)]
PAPERS: list[Paper] = sorted((module.PAPER for module in _MODULES), key=lambda paper: paper.place)
(MAIN,) = [paper for paper in PAPERS if isinstance(paper, MainStudy)]
OTHERS = [paper for paper in PAPERS if paper is not MAIN]


def printed_unit(name: str) -> Unit | None:
    """How to read printed figures that have this unit, if there is one."""
    if not name:
        return None
    return next((paper.units[name] for paper in PAPERS if name in paper.units), Unit(name))
