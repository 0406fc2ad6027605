"""Which cells of the runs that were made before suites had numbers are in suite 1.

The pinned runs of Zen 1, Zen 3 and Zen 5 are in it, on this evidence. Since the earliest, the R methods, R's timer and
the rejection and order-statistic methods in Python are unchanged. Bisection gained a test for underflow, a compiled
set-up reads one more setting, and `numpy` reaches NumPy's function by another name. All 1,605 seeded checksums that the
runs share in Tables 1-10 agree. Between the two runs of Zen 3 on either side of those changes, a method's median cell
moved by at most 0.8% compiled and 2.1% in Python, while the unchanged R moved by up to 5.6%.
"""

import functools
from pathlib import Path

import msgspec

from betabench.model.cell import Cell
from betabench.model.records import Dependencies, Record
from betabench.plan.suite import SUITE_1
from betabench.store.header import Header

_PROTOCOL = 3


@functools.cache
def _digests() -> set[tuple[str, str, str]]:
    """Each method and engine, with a digest of its code that is known to be the suite's."""
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()[1:]
    return {(method, engine, digest) for method, engine, *digests in map(str.split, lines) for digest in digests}


def _in_suite(cell: Cell, depends: Dependencies, header: Header) -> bool:
    same_code = depends.protocol == _PROTOCOL and (cell.method, cell.engine, depends.code) in _digests()
    return same_code and SUITE_1.holds(cell, depends.libraries, header.environment, header.quick)


def with_suite(cells: dict[str, Cell], records: dict[str, Record], header: Header) -> dict[str, Record]:
    """The records, with the suite's number filled in where it belongs. Those of a later run come back as they are."""
    return records | {
        name: record.replace(depends=msgspec.structs.replace(record.depends, suite=SUITE_1.number))
        for name, record in records.items()
        if record.depends and _in_suite(cells[name], record.depends, header)
    }
