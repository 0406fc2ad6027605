"""Whether a cell has a value, and if not, why."""

from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    OK = "ok"
    TOO_SLOW = "too slow"
    OUTSIDE_DOMAIN = "outside domain"
    SETUP_FAILED = "set-up failed"
    NOT_INSTALLED = "not installed"
    NOT_OFFERED = "not offered"
    FAILED = "failed"
    CRASHED = "crashed"

    @property
    def is_fault(self) -> bool:
        return self in (Status.FAILED, Status.CRASHED)


class Refusal(NamedTuple):
    status: Status
    reason: str
