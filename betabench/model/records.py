"""What is known of a cell, from the plan to the report. docs/results.md describes the stored form."""

from enum import StrEnum
from typing import Any, Self

import msgspec

from betabench.model.status import Status
from betabench.model.text import printable_line

UNKNOWN = "unknown"
"""Stands for a hash where not all the code could be seen. It matches nothing, not even itself."""
HASH_OF_FILES = "files-"
"""Each hash of code starts with this. Releases up to 0.2 made theirs in another way, and without it."""


class Measure(StrEnum):
    TIME = "time"
    ITERATIONS = "iterations"
    UNIFORMS = "uniforms"
    OPERATIONS = "operations"
    KS = "ks"
    KS_RATE = "ks-rate"
    LJUNG_BOX_RATE = "ljung-box-rate"
    REGION = "region"


class Check(msgspec.Struct, frozen=True):
    draws: int
    least_p: float = 1.0


class ProcessCost(msgspec.Struct, frozen=True):
    """What a short script costs with one library, from the start of its process to the end."""

    library: str
    seconds: float
    megabytes: float | None
    """The peak of resident memory. It is read only on Linux."""


class Dependencies(msgspec.Struct, frozen=True, omit_defaults=True):
    """What a cell's figure depends on. Two cells compare fairly when they are of one suite, or the rest matches."""

    protocol: int
    code: str
    libraries: dict[str, str]
    suite: int | None = None
    """The number of the suite, if the cell is in one."""

    @property
    def known(self) -> bool:
        return self.code != UNKNOWN

    def same_suite(self, other: "Dependencies") -> bool:
        return self.suite is not None and self.suite == other.suite

    def same_code(self, other: "Dependencies") -> bool | None:
        """Whether both ran code that compares fairly, or None if that cannot be told."""
        return self.same_suite(other) or self.same_hash(other)

    def same_hash(self, other: "Dependencies") -> bool | None:
        """Whether both ran the very same code, or None if that cannot be told, as from hashes made in two ways."""
        ways = {(each.protocol, each.code.startswith(HASH_OF_FILES)) for each in (self, other)}
        return self.code == other.code if self.known and other.known and len(ways) == 1 else None


class Record(msgspec.Struct, frozen=True, omit_defaults=True):
    status: Status
    note: str = ""
    error: str | None = None
    """The size of an approximate method's error."""
    depends: Dependencies | None = None
    check: Check | None = None
    """The number of draws that were tested, and their least p-value."""
    checksum: str | None = None
    """A hash of the seeded output, which `betabench compare` matches between machines."""

    slice: int | None = None
    """The variates in each slice, if the time is put together from slices."""
    long: bool = False
    """Whether what was timed is too long to fit reliably in a quiet spell."""
    not_whole: str = ""
    """Why pyperf did not time it, in a run with both timers."""

    expected_trials: float | None = None
    """The closed form for one variate. `trials`, `uniforms` and `operations` are counted means for one."""
    trials: float | None = None
    uniforms: float | None = None
    batches: tuple[float, ...] = ()
    operations: dict[str, float] = {}
    distance: float | None = None
    """The Kolmogorov-Smirnov statistic."""
    rejections: tuple[int, ...] = ()
    """The number of samples that a test rejected, at each lag if it has lags."""
    axis: tuple[float, ...] = ()
    taken: str = ""
    """A 0 or 1 for each point of a region's grid, whose side is `axis`."""

    @property
    def ok(self) -> bool:
        return self.status is Status.OK

    def replace(self, **changes: Any) -> Self:
        return msgspec.structs.replace(self, **changes)

    def without_value(self, status: Status, note: str) -> Self:
        return self.replace(status=status, note=printable_line(note))
