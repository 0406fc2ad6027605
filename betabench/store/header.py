"""run.json: who measured, with what, and when."""

from typing import Literal

import msgspec

from betabench.machine.environment import Environment
from betabench.machine.fingerprint import Conditions, Machine
from betabench.measure.probes import Steadiness
from betabench.model.records import ProcessCost

FORMAT = 3
TimerChoice = Literal["both", "pyperf", "quiet"]


class Header(msgspec.Struct, frozen=True, kw_only=True):
    format: int = FORMAT
    machine: Machine
    cpu_target: str
    quick: bool
    timer: TimerChoice = "quiet"
    seed: int
    workers: int
    """Those of the quiet timer that time every cell."""
    release: str
    versions: dict[str, str]
    conditions: Conditions = Conditions()
    """The load, clock rate and CPU affinity at the start, which are no part of the machine's identity."""
    steadiness: Steadiness | None = None
    """None if the quiet timer timed nothing, and in format 1."""
    multiplication_cycles: float | None = None
    """The cycles of one of the clock probe's multiplications, as measured. Releases up to 0.3 did not measure them."""
    processes: tuple[ProcessCost, ...] = ()
    """Empty unless an experiment declares `whole_process`."""
    identity: str = ""
    """A hash of all that must match for the run to resume."""
    started: str = ""
    finished: str | None = None
    """In UTC, like `started`. It is None until the other files are complete."""
    environment: Environment | None = None
    follows: str = ""
    """If the system's clock was behind an earlier run's when this one started, a time just after that run's."""
    experiments: dict[str, bool] = {}
    """Each one's name, and whether the user wrote or added to it, so a run can be chosen unread. Older runs lack it."""
    checksums: dict[str, str] = {}
    """By file name, once the run has finished. Older runs lack them."""

    @property
    def key(self) -> tuple[str, str, str]:
        """It is the same in every copy of a run, and in no other run."""
        return self.machine.name, self.started, self.identity

    @property
    def turn(self) -> str:
        """It sorts runs in the order in which they were made."""
        return self.follows or self.started
