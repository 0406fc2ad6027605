"""Rules that choose a method without timing anything. A paper declares them, as yardsticks for agreement with it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class NamingRule:
    """It is read off the paper's results. It names a winner, and does not order the rest."""

    text: str
    choices: Callable[[float, float], tuple[str, ...]]
    """For the smaller shape and the larger. The first method that takes them is its winner."""


@dataclass(frozen=True)
class CountingRule:
    """It orders the methods by how many of some operations a variate takes."""

    text: str
    operations: tuple[str, ...]


Rule = NamingRule | CountingRule
