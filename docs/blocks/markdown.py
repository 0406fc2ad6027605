"""Tables, sentences and numbers as the pages print them."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence

from betabench.analyse.estimates import Estimate


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], words: int | None = None) -> str:
    """If `words` is given, the columns after that many hold numbers, and are set to the right."""
    rule = ["---" if words is None or place < words else "--:" for place in range(len(headings))]
    lines = [headings, rule, *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def paragraph(text: str) -> str:
    return textwrap.fill(text, 130, break_long_words=False, break_on_hyphens=False) + "\n"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def number(value: float, digits: int = 3) -> str:
    """With at least so many significant digits, and no exponent."""
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(value)))}f}"


def interval(estimate: Estimate) -> str:
    return f"{number(estimate.value)} ({number(estimate.low)}–{number(estimate.high)})"


def span(values: Sequence[float], show: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys([show(min(values)), show(max(values))]))
