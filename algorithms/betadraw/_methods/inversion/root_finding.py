"""Solving F(x) = u by iteration: bisection, and Newton's and Halley's methods kept inside a bracket."""

from dataclasses import dataclass
from math import exp, log, log1p, nan
from typing import Any

from betadraw._algorithm import WHOLE, Inverter, Limits, one_trial
from betadraw._jit import jitable
from betadraw._methods.inversion.base import ScalarInversion
from betadraw._methods.inversion.incomplete_beta import lower_tail, upper_tail
from betadraw._special import log_beta, logistic
from betadraw._tails import log_tails, tail_constants
from betadraw._types import Bounds, Constants, Draw, Rng

TOLERANCE = 1e-10
"""On the error in u, relative to the nearer of u and 1 − u, so that far tails are right too."""
_MOST_STEPS = 1000
_SMALLEST = 5e-324
_DEEP = 1e-100
"""Far below this, SciPy's tails lose their digits, or give 0 too early."""
_UNDERFLOW = 1e-297
"""Below this a tail's tolerance underflows, and `underflowing_quantile` takes over.

No draw and no upper tail is so far out, since the mass is above 1e-280.
"""


@jitable
def _deep_tail(a: float, b: float, x: float, upper: bool) -> float:
    tails = log_tails(log(x) - log1p(-x), tail_constants(a, b))
    return exp(tails[1] if upper else tails[0])


@jitable
def tail_mass(a: float, b: float, x: float, upper: bool) -> float:
    tail: float = upper_tail(a, b, x) if upper else lower_tail(a, b, x)
    return _deep_tail(a, b, x, upper) if tail < _DEEP and 0.0 < x < 1.0 else tail


@jitable
def window(a: float, b: float, low: float, high: float) -> Constants:
    """The mass below the bounds, above them, and between, each taken from the tail in which it is accurate."""
    if low == 0.0 and high == 1.0:
        return a, b, low, high, 0.0, 0.0, 1.0
    below, above = tail_mass(a, b, low, False), tail_mass(a, b, high, True)
    mass = tail_mass(a, b, high, False) - below if below < 0.5 else tail_mass(a, b, low, True) - above
    return a, b, low, high, below, above, mass


def check_window(a: float, b: float, bounds: Bounds) -> None:
    if bounds == WHOLE:
        return
    *_, below, above, mass = window(a, b, *bounds)
    if not mass > max(1e-280, 1e-8 * min(below, above)):
        raise ValueError(
            f"bounds {bounds} hold too little of Beta({a!r}, {b!r}) to invert in double precision: the domain needs "
            "a mass above 1e-280, and above 1e-8 of the lighter tail beyond them"
        )


@jitable
def _target(u: float, constants: Constants) -> tuple[bool, float, float]:
    """Whether to solve in the upper tail, which is slower to evaluate; the tail's mass; and the tolerance."""
    below, above, mass = constants[4:7]
    left, right = below + u * mass, above + (1.0 - u) * mass
    upper = right < 1e-4 or (right < left and mass < 0.01)
    return upper, right if upper else left, TOLERANCE * min(u, 1.0 - u) * mass


@jitable
def underflowing_quantile(u: float, constants: Constants) -> float:
    """Newton's method on the log of the lower tail, since u times the mass may be less than any double.

    That log is concave in the log-odds z, so the steps after the first rise to the root.
    """
    a, b, low, high, _, _, mass = constants[:7]
    law, goal = tail_constants(a, b), log(u) + log(mass)
    if low > 0.0:
        below = log_tails(log(low) - log1p(-low), law)[0]
        goal = max(goal, below) + log1p(exp(-abs(goal - below)))
    z = log(high) - log1p(-high) if high < a / (a + b) else log(a / b)
    for steps in range(_MOST_STEPS):
        log_tail, _, log_density, _ = log_tails(z, law)
        step = (goal - log_tail) * exp(log_tail - log_density)
        z += step
        if steps > 0 and step <= 1e-15 * abs(z):
            break
    return min(max(logistic(z), low), high)


@jitable
def bisection_quantile(u: float, constants: Constants) -> float:
    a, b, low, high, _, _, mass = constants
    if u == 0.0 or u == 1.0:
        return low if u == 0.0 else high
    upper, target, tolerance = _target(u, constants)
    if target < _UNDERFLOW:
        return nan
    at_low, at_high = -u * mass, (1.0 - u) * mass
    while True:
        x = 0.5 * (low + high)
        if at_high - at_low <= tolerance or not low < x < high:
            return x
        excess = target - upper_tail(a, b, x) if upper else lower_tail(a, b, x) - target
        if target < _DEEP and abs(excess) < _DEEP:
            excess = target - _deep_tail(a, b, x, upper) if upper else _deep_tail(a, b, x, upper) - target
        if excess < 0.0:
            low, at_low = x, excess
        else:
            high, at_high = x, excess


@jitable
def newton_setup(a: float, b: float, low: float, high: float) -> Constants:
    _, _, _, _, below, above, mass = window(a, b, low, high)
    return a, b, low, high, below, above, mass, log_beta(a, b), lower_tail(a, b, a / (a + b))


@jitable
def _first_guess(u: float, constants: Constants) -> float:
    """The mode, from which Newton's steps are monotone; without one, the leading power of the nearer tail."""
    a, b, _, _, below, above, mass, log_be, below_mean = constants
    if min(a, b) > 1.0:
        return (a - 1.0) / ((a - 1.0) + (b - 1.0))
    mean, left, right = a / (a + b), below + u * mass, above + (1.0 - u) * mass
    if left < below_mean:
        return min(mean, exp(min(0.0, (log(max(left, _SMALLEST)) + log(a) + log_be) / a)))
    return max(mean, 1.0 - exp(min(0.0, (log(max(right, _SMALLEST)) + log(b) + log_be) / b)))


@jitable
def _iterate(u: float, constants: Constants, halley: bool) -> float:
    a, b, low, high, _, _, _, log_be, _ = constants
    if u == 0.0 or u == 1.0:
        return low if u == 0.0 else high
    upper, target, tolerance = _target(u, constants)
    if target < _UNDERFLOW:
        return nan
    x = max(min(_first_guess(u, constants), high * (1.0 - 2.0**-53)), low * (1.0 + 2.0**-52), _SMALLEST)
    steps = 0
    while low < x < high:
        excess = target - upper_tail(a, b, x) if upper else lower_tail(a, b, x) - target
        if target < _DEEP and abs(excess) < _DEEP:
            excess = target - _deep_tail(a, b, x, upper) if upper else _deep_tail(a, b, x, upper) - target
        if abs(excess) <= tolerance:
            break
        low, high = (x, high) if excess < 0.0 else (low, x)
        step = excess * exp(min(700.0, log_be - (a - 1.0) * log(x) - (b - 1.0) * log1p(-x)))
        if halley:
            correction = 1.0 - 0.5 * ((a - 1.0) * (step / x) - (b - 1.0) * (step / (1.0 - x)))
            step /= correction if 0.25 < correction < 4.0 else 1.0
        steps += 1
        if x - step == x:
            break
        x = x - step if low < x - step < high and steps < _MOST_STEPS else 0.5 * (low + high)
    return min(max(x, low), high)


@jitable
def newton_quantile(u: float, constants: Constants) -> float:
    return _iterate(u, constants, False)


@jitable
def halley_quantile(u: float, constants: Constants) -> float:
    return _iterate(u, constants, True)


@jitable
def bisection_draw(rng: Rng, constants: Constants) -> Draw:
    return bisection_quantile(rng.random(), constants), 1


@jitable
def newton_draw(rng: Rng, constants: Constants) -> Draw:
    return _iterate(rng.random(), constants, False), 1


@jitable
def halley_draw(rng: Rng, constants: Constants) -> Draw:
    return _iterate(rng.random(), constants, True), 1


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _RootFinder(ScalarInversion):
    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter:
        check_window(a, b, bounds)
        return super().prepare(a, b, engine, bounds)


_SHARED: dict[str, Any] = {
    "error": "u-error ≤ 1e-10",
    "limits": Limits(smallest=0.01, largest=1e6),
    "trials": one_trial,
    "fallback": underflowing_quantile,
}

BISECTION = _RootFinder(
    name="bisection",
    label="Bisection",
    summary="inversion by bisection",
    reference="Devroye (1986), on SciPy's incomplete beta function",
    steps=lambda a, b: 100.0,
    setup=window,
    quantile=bisection_quantile,
    draw=bisection_draw,
    **_SHARED,
)
NEWTON = _RootFinder(
    name="newton",
    label="Newton",
    summary="inversion by Newton's method",
    reference="Newton's method, on SciPy's incomplete beta function",
    steps=lambda a, b: 25.0,
    setup=newton_setup,
    quantile=newton_quantile,
    draw=newton_draw,
    **_SHARED,
)
HALLEY = _RootFinder(
    name="halley",
    label="Halley",
    summary="inversion by Halley's method",
    reference="Halley's method, on SciPy's incomplete beta function",
    steps=lambda a, b: 20.0,
    setup=newton_setup,
    quantile=halley_quantile,
    draw=halley_draw,
    **_SHARED,
)
