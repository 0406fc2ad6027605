"""What an agent tells the command that started it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

LEASE_SECONDS = 30.0
"""An agent that nobody has asked for so long is stopped: its command has ended, or has been killed."""
STILL_WANTED = b""
"""A request that only renews the lease."""
RESULTS = Path(".results")
"""Within the agent's folder."""


@dataclass(frozen=True)
class Said:
    line: str


@dataclass(frozen=True)
class Written:
    path: str
    content: bytes


@dataclass(frozen=True)
class Answer:
    value: Any


@dataclass(frozen=True)
class Refused:
    reason: str


Message = Said | Written | Answer | Refused
