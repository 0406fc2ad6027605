"""What every algorithm declares, and what its set-up returns."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from betadraw._output import is_plain, write
from betadraw._types import Bounds, Floats, Rng

MAX_TRIALS = 1e6
"""A method refuses shapes at which one variate is expected to take more trials than this."""
LOG_SAFE = 0.06
"""At smaller shapes a named method's value can round to 0 or 1 too often for its logarithm to be taken afterwards."""
BLOCK = 1 << 16
"""Values that cannot be drawn straight into the output pass through a scratch array of this many."""
WHOLE = (0.0, 1.0)
"""The bounds of a law that is not truncated."""


class SetupError(ValueError):
    """A method's set-up gave up on shapes that lie inside its domain."""


@dataclass(frozen=True)
class Limits:
    """The shapes at which double precision keeps a method right."""

    smallest: float = 1e-300
    largest: float = 1e300
    smaller_at_most: float = math.inf

    def hold(self, a: float, b: float) -> bool:
        return self.smallest <= min(a, b) <= self.smaller_at_most and max(a, b) <= self.largest

    def __str__(self) -> str:
        text = f"shapes from {self.smallest:g} to {self.largest:g}"
        if self.smaller_at_most < self.largest:
            text += f", the smaller at most {self.smaller_at_most:g}"
        return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


@dataclass(frozen=True)
class Domain:
    """The shapes for which an algorithm is mathematically valid."""

    text: str
    holds: Callable[[float, float], bool]


ANY_SHAPES = Domain("a, b > 0", lambda a, b: True)
BOTH_ABOVE_ONE = Domain("a, b > 1", lambda a, b: min(a, b) > 1)
BOTH_AT_LEAST_ONE = Domain("a, b ≥ 1", lambda a, b: min(a, b) >= 1)
BOTH_BELOW_ONE = Domain("a, b < 1", lambda a, b: max(a, b) < 1)
EITHER_SIDE_OF_ONE = Domain("one shape < 1 and the other > 1", lambda a, b: min(a, b) < 1 < max(a, b))


class Prepared(ABC):
    """A method after its set-up for one pair of shapes."""

    @abstractmethod
    def fill(self, rng: Rng, out: Floats) -> int | None:
        """Fill the flat array `out`; return the trials taken, or None if a library hides them."""

    def sample(self, rng: Rng, size: int) -> Floats:
        """The same values in a new array; a library that allocates its own overrides this to save a copy."""
        out = np.empty(size)
        self.fill(rng, out)
        return out

    def one(self, rng: Rng) -> float:
        return float(self.sample(rng, 1)[0])

    def fill_any(self, rng: Rng, out: NDArray[Any]) -> None:
        """Fill an array of any shape, strides and float dtype."""
        if is_plain(out):
            self.fill(rng, out.reshape(-1))
        else:
            for start in range(0, out.size, BLOCK):
                write(out, start, self.sample(rng, min(BLOCK, out.size - start)))

    def count(self, rng: Rng, size: int) -> tuple[float | None, float | None]:
        """Mean trials and 64-bit words a variate."""
        # SFC64 keeps a count of its outputs in its state, so the code that is counted is the code that is timed.
        bits = np.random.SFC64(rng.integers(1 << 63, size=4))
        before = int(bits.state["state"]["state"][3])
        trials = self.fill(np.random.Generator(bits), np.empty(size))
        return None if trials is None else trials / size, (int(bits.state["state"]["state"][3]) - before) / size


class Inverter(Prepared):
    @abstractmethod
    def ppf(self, u: Floats) -> Floats:
        """The quantiles at a flat array of probabilities."""


def one_trial(a: float, b: float) -> float:
    return 1.0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Algorithm(ABC):
    """What stands behind a `Method`: where it applies, what it costs, and how it is set up."""

    name: str
    listed: bool = True
    """False for one that only the harness uses."""
    label: str
    """As the papers spell it."""
    summary: str
    """What it is, in a few words."""
    reference: str
    error: str | None = None
    domain: Domain = ANY_SHAPES
    limits: Limits = Limits()
    trials: Callable[[float, float], float] | None = None
    steps: Callable[[float, float], float] = one_trial
    """The cost of one trial, where a typical rejection trial costs 1; the harness budgets with it."""
    chooses: bool = False
    """Whether it hands the work to one of several other algorithms."""
    wraps_library: bool = False
    """Whether another library's generators do most of its work."""
    calls_python: bool = False
    """Whether its compiled code calls back into the interpreter."""

    engines: ClassVar[tuple[str, ...]]
    former_engines: ClassVar[tuple[str, ...]] = ()
    """Names that an earlier release took. They now mean "compiled"."""

    @property
    def domain_text(self) -> str:
        return f"{self.domain.text}; {self.limits}"

    @property
    def brief_domain(self) -> str:
        """Without the limits of double precision."""
        return self.domain.text

    def covers(self, a: float, b: float) -> bool:
        return 0 < a < math.inf and 0 < b < math.inf and self.limits.hold(a, b) and self.domain.holds(a, b)

    def refusal(self, a: float, b: float) -> str | None:
        if not self.covers(a, b):
            return f"method {self.name!r} does not take a={a!r}, b={b!r}: its domain is {self.domain_text}"
        if self.trials is not None and not (trials := self.trials(a, b)) <= MAX_TRIALS:
            return (
                f"method {self.name!r} would take {trials:.2g} trials a variate at a={a!r}, b={b!r}: "
                f"its domain ends at {MAX_TRIALS:,.0f} trials"
            )
        return None

    def supports(self, a: float, b: float) -> bool:
        return self.refusal(a, b) is None

    def expected_trials(self, a: float, b: float) -> float | None:
        if not self.covers(a, b):
            raise ValueError(self.refusal(a, b))
        return None if self.trials is None else self.trials(a, b)

    def block(self, a: float, b: float) -> int:
        """How many variates take at most about a tenth of a second when compiled. Ctrl-C is heard between blocks."""
        return max(1, min(1 << 16, int(2e6 / ((self.trials(a, b) if self.trials else 1.0) * self.steps(a, b)))))

    @abstractmethod
    def prepare(self, a: float, b: float, engine: str) -> Prepared:
        """Run the set-up for shapes that the algorithm does not refuse."""

    def variants(self) -> list[tuple[float, float]]:
        """Shapes that between them reach each of its kernels, if it has several."""
        return []

    def warm_up(self, engine: str) -> None:  # noqa: B027
        """Compile whatever only a rare draw would reach."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Inversion(Algorithm):
    """A method that inverts the distribution function, and so offers quantiles and truncation."""

    @abstractmethod
    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter: ...
