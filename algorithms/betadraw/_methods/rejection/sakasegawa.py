"""Sakasegawa (1983): the switching hat, with a line above and a line below the factor that is tested."""

from math import exp, expm1, log, log1p

from betadraw._algorithm import BOTH_BELOW_ONE, EITHER_SIDE_OF_ONE, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.atkinson_whittaker import (
    SMALL_X,
    j_shaped_hat_trials,
    right_of_switch,
    u_shaped_hat_trials,
)
from betadraw._types import Constants, Draw, Rng


@jitable
def _envelope(a: float, b: float, t: float) -> Constants:
    """The last two constants are switches: form powers as exp(y log x); and return −y, not 1 − y, right of t."""
    log_s = log1p(-t)
    KL, KR = exp(max(0.0, (b - 1.0) * log_s)), exp((a - 1.0) * log(t))
    p = b * t / (b * t + a * exp(max(b, 1.0) * log_s))
    tangent, chord = 1.0 - b, expm1((b - 1.0) * log_s) / t
    lines = min(tangent, chord), max(tangent, chord), 1.0 - a, expm1((a - 1.0) * log(t)) / (1.0 - t)
    return a, b, t, 1.0 - t, p, KL, KR, lines, b > 1e4, False


@jitable
def b00_setup(a: float, b: float) -> Constants:
    """t is one Newton step from the antimode towards the best cut, as in rBeta2009."""
    A, C, t0 = a * (1.0 - a), b * (1.0 - b), (1.0 - a) / ((1.0 - a) + (1.0 - b))
    s0 = (1.0 - b) / ((1.0 - a) + (1.0 - b))
    t = (A * s0 * (1.0 + t0) + C * t0 * t0) / (2.0 * (A * s0 + C * t0))
    return _envelope(a, b, min(max(t, 0.25), 0.75))


@jitable
def b01_setup(a: float, b: float) -> Constants:
    t0, s0 = (1.0 - a) / (b - a), (b - 1.0) / (b - a)
    G, R = exp((b - 2.0) * (log1p(-t0) if t0 < 0.5 else log(s0))), a - (a + (b - 1.0)) * t0
    t = t0 - (t0 - G * s0 * (1.0 - R) / b) / (1.0 - G * R) if G * R != 1.0 else t0
    return _envelope(a, b, min(t if t > 0.0 else t0, 1.0 - 1e-9))  # any t in (0, 1) gives the right law


@jitable
def stratified_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, t, s, p, KL, KR, (left_lower, left_upper, right_lower, right_upper), by_logs, signed = constants
    trials = 0
    while True:
        trials += 1
        u, v = rng.random(), rng.random()
        if u < p:
            x = t * (exp(log(u / p) / a) if by_logs and u > 0.0 else (u / p) ** (1.0 / a))
            H = v * KL
            if 1.0 + left_lower * x >= H:
                return x, trials
            if 1.0 + left_upper * x >= H and (exp((b - 1.0) * log1p(-x)) if by_logs else (1.0 - x) ** (b - 1.0)) >= H:
                return x, trials
        else:
            w = (1.0 - u) / (1.0 - p)
            y = s * (exp(log(w) / b) if by_logs else w ** (1.0 / b))
            x = 1.0 - y if y < 1.0 - SMALL_X else right_of_switch(t, s, w, b)
            H = v * KR
            if 1.0 + right_lower * y >= H:
                return -y if signed else x, trials
            if 1.0 + right_upper * y >= H and (exp((a - 1.0) * log(x)) if by_logs else x ** (a - 1.0)) >= H:
                return -y if signed else x, trials


B00 = ScalarAlgorithm(
    name="b00",
    label="B00",
    summary="Sakasegawa's squeezed power hats, for two poles",
    reference="Sakasegawa (1983)",
    domain=BOTH_BELOW_ONE,
    limits=Limits(largest=1),
    trials=lambda a, b: u_shaped_hat_trials(*b00_setup(a, b)[:4]),
    setup=b00_setup,
    draw=stratified_draw,
)
B01 = ScalarAlgorithm(
    name="b01",
    label="B01",
    summary="Sakasegawa's squeezed power hats, for one pole",
    reference="Sakasegawa (1983)",
    domain=EITHER_SIDE_OF_ONE,
    limits=Limits(largest=1e12),
    trials=lambda a, b: j_shaped_hat_trials(*b01_setup(min(a, b), max(a, b))[:3]),
    smaller_first=True,
    setup=b01_setup,
    draw=stratified_draw,
)
