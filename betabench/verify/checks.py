"""The tests. Each gives a p-value that is uniform, or larger, for a correct generator; or None if it does not apply."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from betabench.verify import tails
from betabench.verify.faults import Fault
from betabench.verify.law import GRID, TAIL_LEVELS, Floats, Law
from betabench.verify.precision import DOUBLE, ULPS
from betabench.verify.tally import LAGS, Tally, repeat_chance

FALSE_ALARM = 1e-3
"""The chance of any false alarm in a whole run."""
_MARGIN = 2
"""Thresholds are this much stricter still, because some p-values are asymptotic."""


@dataclass(frozen=True)
class Finding:
    test: str
    p: float
    error: str
    """The size of the error, in words."""
    statistic: float = 0.0
    is_error: bool = False
    """Whether the generator gave no sample to test."""
    fault: Fault = Fault.WRONG_LAW
    """What is wrong if the test fails."""
    of_extra_sample: bool = False
    """Whether it is of a sample beside the main one, such as that of the small calls."""

    def explains(self, other: "Finding") -> bool:
        if self.is_error:
            return False
        if self.of_extra_sample != other.of_extra_sample:
            return other.of_extra_sample
        return self.fault.explains(other.fault)

    def __str__(self) -> str:
        return f"{self.test}: {self.error}" + (f" (p = {self.p:.2g})" if self.p != 0 else "")


def kolmogorov_p(distance: float, size: float) -> float:
    """The tail of D. Siegmund's correction, 0.5826 of a step, makes up for looking only at the law's edges."""
    root = math.sqrt(size)
    return float(special.kolmogorov(root * distance + 1 / (6 * root) + 0.5826 / math.sqrt(GRID)))


def _gaps(sample: Tally, law: Law) -> Floats:
    """At each edge, how far the share of values at or below it lies outside what the law allows."""
    seen = sample.at_most / sample.draws
    return np.asarray(np.maximum(seen - law.high, law.low - seen))


def kolmogorov_smirnov(sample: Tally, law: Law) -> Finding:
    seen, gaps = sample.at_most / sample.draws, _gaps(sample, law)
    distance = max(0.0, float(gaps.max()))
    worst = int(gaps.argmax())
    where = f"{seen[worst]:.3%} of the values are ≤ {law.edges[worst]:.6g}, for {law.at_most(worst):.3%} expected"
    where += f"; D = {distance:.3g}"
    return Finding("Kolmogorov–Smirnov", kolmogorov_p(distance, sample.draws), where, distance)


def _bins(sample: Tally, law: Law) -> tuple[Floats, Floats, Floats]:
    """The seen and expected counts in up to 500 bins of about equal probability, and the bins' edges."""
    n, middle = sample.draws, law.middle
    bins = max(1, min(500, n // 100))
    cuts, previous = list[int](), 0.0
    sharp = np.flatnonzero(law.blur * bins * math.sqrt(n) < 1)  # where rounding cannot matter
    for index, level in zip(sharp.tolist(), middle[sharp].tolist(), strict=True):
        if (level - previous) * bins >= 0.9 and (1 - level) * bins >= 0.9:
            cuts.append(index)
            previous = level
    seen, expected = np.diff(sample.at_most[cuts], prepend=0, append=n), np.diff(middle[cuts], prepend=0, append=1) * n
    return seen, expected, np.r_[0, law.edges[cuts], 1]


def chi_square(seen: Floats, expected: Floats, edges: Floats) -> Finding | None:
    if not (degrees := seen.size - 1):
        return None
    terms = (seen - expected) ** 2 / expected
    pearson = float(terms.sum())
    # With few bins, Pearson's statistic and the likelihood ratio each have a far tail heavier than χ²'s, on
    # opposite sides; the smaller of the two has not.
    statistic = min(pearson, 2 * float(special.kl_div(seen, expected).sum()))
    worst = terms.argmax()
    error = f"{seen[worst]:,.0f} values from {edges[worst]:.6g} to {edges[worst + 1]:.6g}, "
    error += f"for {expected[worst]:,.0f} expected; χ² = {pearson:.0f} on {degrees} degrees of freedom"
    return Finding("chi-square", float(special.chdtrc(degrees, statistic)), error)


def bin_residuals(at_most: NDArray[Any], draws: int, law: Law) -> Floats | None:
    """Seen less expected counts in 256 bins of equal probability; None if atoms or a small sample spoil them."""
    levels, middle = np.linspace(0, 1, 257), law.middle
    # Where rounding or a coarse table blurs a bin's edge, its residual would be the same in every sample.
    blurred = np.interp(levels, middle, law.blur * draws) > 0.5
    blurred |= np.diff(middle, prepend=0, append=1)[np.searchsorted(middle, levels)] > 0.002
    usable = ~(blurred[1:] | blurred[:-1])
    if draws < 5000 or usable.mean() < 0.85:
        return None
    residuals: Floats = np.diff(np.interp(levels, middle, at_most - draws * middle)) * usable
    return residuals


def likeness_p(first: Floats, second: Floats) -> float:
    """That two sets of residuals are so correlated. A fifth of the bins are discounted, as atoms leave some flat."""
    degrees = 0.8 * first.size
    r = min(1 - 1e-12, abs(float(first @ second)) / max(1e-300, math.sqrt((first @ first) * (second @ second))))
    return 2 * float(special.stdtr(degrees, -r * math.sqrt(degrees / (1 - r * r))))


def too_even(sample: Tally, law: Law, seen: Floats, expected: Floats) -> Finding | None:
    """A stratified, antithetic or moment-matched sample fits better than independent draws do."""
    if (degrees := seen.size - 1) < 15:
        return None
    statistic = float(((np.abs(seen - expected) + 0.5) ** 2 / expected).sum())  # counts are whole numbers
    z = abs(sample.z_sum) / math.sqrt(sample.draws)
    found = {
        f"χ² = {statistic:.3g} on {degrees} degrees of freedom": float(special.chdtr(degrees, statistic)),
        f"the mean is only {z:.2g} standard errors off": math.erf(z) if _rounding_is_slight(law, 1e10) else 1.0,
    }
    if (residuals := bin_residuals(sample.at_most, sample.draws, law)) is not None:
        found["the upper half of the values mirrors the lower"] = likeness_p(residuals[:128], residuals[:127:-1])
    error = min(found, key=found.__getitem__)
    return Finding("too even to be random", min(1.0, len(found) * found[error]), error, fault=Fault.TOO_EVEN)


def _tail(counts: Floats, low: Floats, high: Floats, n: int) -> tuple[int, float]:
    """The worst edge and the p-value of exact binomial tests at half-decades of probability.

    They go to well past the point where one value is expected.
    """
    levels = TAIL_LEVELS[TAIL_LEVELS * n >= 1e-3]
    chosen = np.unique(np.searchsorted(high, levels).clip(0, high.size - 1))
    slack = 1e-13  # the rounding error of a probability computed as 1 − F
    too_few = tails.binomial_at_most(counts[chosen], n, (low[chosen] - slack).clip(0, 1))
    too_many = tails.binomial_at_least(counts[chosen], n, (high[chosen] + slack).clip(0, 1))
    each = 2 * np.minimum(too_few, too_many)
    return int(chosen[each.argmin()]), min(1.0, float(each.min()) * chosen.size)


def _expected(law: Law, exact: float, low: float, high: float, n: int) -> str:
    """Coarse rounding can move many values across an edge, so then the range is given."""
    shares = [exact] if law.precision == DOUBLE else [low, high]
    return " to ".join(dict.fromkeys(f"{n * share:,.{0 if n * share >= 100 else 1}f}" for share in shares))


def _is_pile(excess: Floats, worst: int, sample: Tally, law: Law) -> bool:
    """Whether the values at the very end of a tail account for most of its error, and of the whole sample's.

    `excess` is the count beyond what the law allows, at each edge from that end inwards.
    """
    beyond_noise = sample.draws * _gaps(sample, law).max() - 2 * math.sqrt(sample.draws)
    return bool(excess[worst] > 0 and 2 * excess[0] >= max(excess[worst], beyond_noise))


def _pile(end: int, count: int, expected: str, draws: int) -> str:
    return f"{count:,} of {draws:,} values ({100 * count / draws:.3g}%) are {end}, for {expected} expected"


def left_tail(sample: Tally, law: Law) -> Finding:
    n = sample.draws
    edge, p = _tail(sample.at_most, law.low, law.high, n)
    if _is_pile(sample.at_most - n * law.high, edge, sample, law):
        expected = _expected(law, law.at_most(0), law.low[0], law.high[0], n)
        return Finding("left tail", p, _pile(0, sample.at_most[0], expected, n), fault=Fault.PILE_AT_0)
    expected = _expected(law, law.at_most(edge), law.low[edge], law.high[edge], sample.draws)
    return Finding(
        "left tail", p, f"{sample.at_most[edge]:,.0f} values ≤ {law.edges[edge]:.17g}, for {expected} expected"
    )


def right_tail(sample: Tally, law: Law) -> Finding:
    above, low, high = sample.draws - sample.at_most, 1 - law.high, 1 - law.low
    from_the_end, p = _tail(above[::-1], low[::-1], high[::-1], sample.draws)
    if _is_pile((above - sample.draws * high)[::-1], from_the_end, sample, law):
        expected = _expected(law, 1 - law.at_most(-1), low[-1], high[-1], sample.draws)
        return Finding("right tail", p, _pile(1, above[-1], expected, sample.draws), fault=Fault.PILE_AT_1)
    edge = above.size - 1 - from_the_end
    expected = _expected(law, 1 - law.at_most(edge), low[edge], high[edge], sample.draws)
    return Finding("right tail", p, f"{above[edge]:,.0f} values > {law.edges[edge]:.17g}, for {expected} expected")


def _rounding_is_slight(law: Law, factor: float) -> bool:
    rounding = ULPS * math.ulp(law.moments.mean) + float(law.precision.slack(np.array(law.moments.mean)))
    return rounding * factor < law.moments.deviation


def _moment_p(z: float, skewness: float, scale: float, law: Law, n: int) -> float | None:
    """A two-sided test of a mean of n terms, allowing for skewness. None if that or rounding is too large."""
    skewness /= math.sqrt(n)
    if not (abs(skewness) < 0.1 and _rounding_is_slight(law, 20 * math.sqrt(n) / scale)):
        return None
    if not math.isfinite(z):
        return 0.0
    return min(1.0, 2 * tails.skewed_tail(z, skewness))


def mean(sample: Tally, law: Law) -> Finding | None:
    n, exact = sample.draws, law.moments
    z = sample.z_sum / math.sqrt(n)
    # A law on nearly two points has a heavy fourth moment even when it is not skewed.
    p = _moment_p(z, exact.skewness, 1.0, law, n) if exact.square_variance < 0.01 * n else None
    seen = exact.mean + exact.deviation * sample.z_sum / n
    error = f"{seen:.6g}, for {exact.mean:.6g} expected; {z:+.1f} standard errors"
    return None if p is None else Finding("mean", p, error)


def variance(sample: Tally, law: Law) -> Finding | None:
    n, exact = sample.draws, law.moments
    spread = math.sqrt(exact.square_variance)
    if spread < 1e-6:
        return None
    z = (sample.z_squares / n - 1) * math.sqrt(n) / spread
    p = _moment_p(z, exact.square_skewness, spread, law, n)
    error = f"{sample.z_squares / n:.5g} times that expected; {z:+.1f} standard errors"
    return None if p is None else Finding("variance", p, error)


def skewness(sample: Tally, law: Law) -> Finding | None:
    """At large shapes this is all that tells the law from a normal one."""
    n, exact = sample.draws, law.moments
    if n < 500_000 or not exact.near_normal:
        return None
    seen = (sample.z_cubes - 3 * sample.z_sum) / n
    z = (seen - exact.skewness) * math.sqrt(n / exact.cubic_variance)
    p = _moment_p(0.97 * z, 0.0, 1.0, law, n)  # the margin is for the skewness of this statistic itself
    return None if p is None else Finding("skewness", p, f"{seen:.3g}, for {exact.skewness:.3g} expected")


def ljung_box(sample: Tally, law: Law) -> Finding | None:
    n = sample.draws
    if n < 1000 or sample.score_squares < 0.01 * n:
        return None
    correlations = sample.lagged / sample.score_squares
    statistic = n * (n + 2) * float((correlations**2 / (n - np.array(LAGS))).sum())
    error = "correlations " + ", ".join(f"{value:+.4f}" for value in correlations) + " at lags 1 to 3, for 0 expected"
    return Finding("Ljung–Box", float(special.chdtrc(len(LAGS), statistic)), error, fault=Fault.CORRELATED)


def repeats(sample: Tally, law: Law) -> Finding | None:
    """Equal values at any distance, beyond what the resolution explains."""
    if not sample.repeat_chances:
        return None
    allowed = sample.repeat_chances * repeat_chance(law)
    resolution = "even 30-bit uniforms" if law.precision == DOUBLE else law.precision
    error = f"{sample.repeats:,} repeated values; {resolution} would give at most {allowed:,.1f}"
    if sample.commonest.copies > 2:
        error += f"; the commonest is {sample.commonest.value!r}"
    fault = Fault.FEW_DISTINCT if sample.is_mostly_copies else Fault.REPEATS
    return Finding("repeats", tails.poisson_at_least(sample.repeats, allowed), error, fault=fault)


@functools.lru_cache(maxsize=64)
def _reference_cdf(law: Law, seed: int, draws: int) -> tuple[Floats, int]:
    width = int(law.a + law.b) - 1
    size = min(200_000, 4_000_000 // width, draws)
    uniforms = np.random.default_rng([seed, int(law.a), int(law.b)]).random((size, width))
    uniforms.partition(int(law.a) - 1, axis=1)
    return np.searchsorted(np.sort(uniforms[:, int(law.a) - 1]), law.edges, side="right") / size, size


def order_statistics(sample: Tally, law: Law, seed: int) -> Finding | None:
    """A two-sample test that rests on no formula for the distribution function."""
    if not (law.a.is_integer() and law.b.is_integer() and law.a + law.b <= 2000):
        return None
    reference, size = _reference_cdf(law, seed, sample.draws)
    distance = max(0.0, float((np.abs(sample.at_most / sample.draws - reference) - law.blur).max()))
    p = kolmogorov_p(distance, size * sample.draws / (size + sample.draws))
    return Finding("order statistics", p, f"two-sample D = {distance:.3g}")


def trials(sample: Tally, expected: float | None) -> Finding | None:
    """The rejections before so many acceptances are negative binomial."""
    n = sample.counted_draws
    if expected is None or not n:
        return None
    rejections = sample.counted_trials - n
    too_few = tails.failures_at_most(rejections, n, min(1.0, (1 + 1e-9) / expected))
    too_many = tails.failures_at_least(rejections, n, min(1.0, (1 - 1e-9) / expected))
    error = f"{sample.counted_trials / n:.6g} trials a variate; the closed form gives {expected:.6g}"
    return Finding("trials", min(1.0, 2 * min(too_few, too_many)), error, fault=Fault.WRONG_TRIALS)


_TESTS_OF_FIT = (kolmogorov_smirnov, left_tail, right_tail, mean, variance, skewness, ljung_box, repeats)
TESTS_PER_LAW = len(_TESTS_OF_FIT) + 4


def threshold(tests: int) -> float:
    """The p-value under which a test fails, in a run of so many (Bonferroni)."""
    return FALSE_ALARM / (_MARGIN * max(1, tests))


def findings(sample: Tally, law: Law, seed: int | None, expected_trials: float | None = None) -> list[Finding]:
    """Without a seed, the one test that draws a sample of its own is left out."""
    if sample.nans or sample.outside:
        counts = {"NaN": (sample.nans, "are NaN"), "range": (sample.outside, "lie outside [0, 1]")}
        return [
            Finding(test, 0.0, f"{k:,} of {sample.draws:,} values {what}", fault=Fault.NOT_IN_RANGE)
            for test, (k, what) in counts.items()
            if k
        ]
    seen, expected, edges = _bins(sample, law)
    found = [
        *(test(sample, law) for test in _TESTS_OF_FIT),
        chi_square(seen, expected, edges),
        too_even(sample, law, seen, expected),
        None if seed is None else order_statistics(sample, law, seed),
        trials(sample, expected_trials),
    ]
    return [finding for finding in found if finding]


def failures(found: list[Finding], limit: float) -> list[Finding]:
    """The findings that fail, causes before their effects and then the worst first. A p-value of NaN fails too."""
    failed = [finding for finding in found if not finding.p >= limit]
    return sorted(failed, key=lambda each: (not each.is_error, each.of_extra_sample, each.fault.rank, each.p))


def causes(failed: list[Finding]) -> list[list[Finding]]:
    """The failures that no earlier one explains, in a group for each fault. `failed` is as `failures` gives it."""
    groups: dict[Fault | None, list[Finding]] = {}
    for failure in failed:
        if not any(group[0].explains(failure) for group in groups.values()):
            groups.setdefault(None if failure.is_error else failure.fault, []).append(failure)
    return list(groups.values())
