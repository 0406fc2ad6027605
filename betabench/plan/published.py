"""The figures that the papers print."""

import csv
import functools

from betabench.plan.files import SHIPPED
from betadraw.harness import canonical

TOO_SLOW, NO_VALUE = "excessive time", "no value"
"""The reasons that the files give for a missing figure."""
Figures = dict[tuple[tuple[float, ...], str], tuple[float | None, str]]
"""(shapes, column) → (the value, or None with the reason there is none)."""


@functools.cache
def _tables() -> dict[str, tuple[Figures, str]]:
    tables: dict[str, tuple[Figures, str]] = {}
    for path in sorted(SHIPPED.rglob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                figures, _ = tables.setdefault(f"{path.stem}:{row['table']}", ({}, row["unit"]))
                shapes = tuple(map(float, row["shapes"].split() if "shapes" in row else (row["alpha"], row["beta"])))
                figures[shapes, canonical(row["method"])] = (float(row["value"]) if row["value"] else None, row["note"])
    return tables


def table_names() -> list[str]:
    return list(_tables())


def figures(table: str) -> Figures:
    return _tables().get(table, ({}, ""))[0]


def unit(table: str) -> str:
    return _tables().get(table, ({}, ""))[1]
