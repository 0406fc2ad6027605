"""Shapes, and what a generator is asked to draw at them."""

from dataclasses import dataclass

Shapes = tuple[float, ...]


@dataclass(frozen=True)
class Case:
    """What a generator is asked to draw."""

    shapes: Shapes
    engine: str
    workload: str = "fixed"


def show_number(value: float) -> str:
    """The shortest spelling that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def show_shapes(shapes: Shapes) -> str:
    return f"({', '.join(map(show_number, shapes))})"
