"""Tables and numbers as the pages print them."""

import math
from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], words: int | None = None) -> str:
    """If `words` is given, the columns after that many hold numbers, and are set to the right."""
    rule = ["---" if words is None or place < words else "--:" for place in range(len(headings))]
    lines = [headings, rule, *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def number(value: float, digits: int = 2) -> str:
    """With at least so many significant digits, and no exponent."""
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(value)))}f}"
