"""An experiment's rows and columns. They are stored with the results, so that a report needs no experiment file."""

from dataclasses import dataclass

from betabench.model.engines import PYTHON, R
from betabench.model.shapes import Shapes


@dataclass(frozen=True)
class Column:
    method: str
    engine: str
    label: str
    heading: str
    nudged: bool
    cells: tuple[str, ...]
    in_r: bool = False
    """Whether it runs inside R."""
    every_view: bool = False
    """Whether it is compiled even where the other methods are interpreted."""
    added: bool = False
    """Whether the user set it beside the experiment's own methods."""

    @property
    def language(self) -> str:
        return R if self.in_r else PYTHON


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    note: str
    measure: str
    workload: str
    published: str
    full_size: tuple[int, ...]
    rows: tuple[tuple[Shapes, int], ...]
    columns: tuple[Column, ...]
    own: bool = False
    """Whether it is a user's experiment, or a shipped one to which --method added a method."""
    restricted: bool = False
    """Whether --method or --engine left some of its columns out."""

    @property
    def has_added(self) -> bool:
        return any(column.added for column in self.columns)
