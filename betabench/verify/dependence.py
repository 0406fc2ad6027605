"""Tests on whole calls of one size, a row for each: dependence at any distance, between halves, and between calls."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from betabench.verify import checks
from betabench.verify.checks import Finding
from betabench.verify.faults import Fault
from betabench.verify.law import Floats, Law
from betabench.verify.tally import scores, tally

TESTS = 5
_MOST_SCANNED = 1_000_000


def _standardised(values: Floats) -> Floats | None:
    centred = (values - values.mean()).astype(np.float32)
    deviation = float(centred.std())
    return centred / deviation if deviation > 0.03 else None


def _bernstein_p(total: float, terms: int, largest: float) -> float:
    """Bernstein's bound for a sum of terms of variance 1. It holds far out, where a normal law would not."""
    return 2 * math.exp(-(total**2) / (2 * (terms + largest * abs(total) / 3)))


def _lagged_sums(level: Floats, spread: Floats | None) -> Iterator[tuple[str, Floats]]:
    """Sums of products round each row, at every lag at once. A sum that holds each pair twice is scaled to match."""
    size = level.shape[1]
    first, second = fft.rfft(level), None if spread is None else fft.rfft(spread)
    products = {"values {} apart": (first, first)}
    if second is not None:
        products["the spreads of values {} apart"] = second, second
        products["values and the spreads of those {} apart"] = first, second
    for words, (one, other) in products.items():
        sums = fft.irfft((one * other.conj()).sum(axis=0), size)
        sums[0] = 0.0
        sums[size // 2] /= math.sqrt(2 - size % 2)
        yield words, sums
    itself = np.bincount(2 * np.arange(size) % size, np.square(level).sum(axis=0), size)
    yield "values in mirrored places", (fft.irfft((first * first).sum(axis=0), size) - itself) / math.sqrt(2)


def _any_lag(rows: Floats, law: Law, test: str) -> Finding | None:
    centred = scores(rows, law)
    if rows.size < 1000 or rows.shape[1] < 2 or (level := _standardised(centred)) is None:
        return None
    spread = _standardised(np.abs(centred))
    largest = math.sqrt(2) * max(float(np.abs(each).max()) for each in (level, spread) if each is not None) ** 2
    scans = dict(_lagged_sums(level, spread))
    words = max(scans, key=lambda words: np.abs(scans[words]).max())
    lag, size = int(np.abs(scans[words]).argmax()), rows.shape[1]
    total = float(scans[words][lag])
    p = min(1.0, _bernstein_p(total, rows.size, largest) * len(scans) * size)
    which = words.format(f"{min(lag, size - lag):,}")
    error = f"{which} are correlated, by {total / math.sqrt(rows.size):+.0f} standard errors"
    return Finding(test, p, error, fault=Fault.CORRELATED)


def _within_rows(rows: Floats, law: Law) -> Finding | None:
    """The test at every lag. If the rows are sorted, it gives that as the reason for its p-value."""
    if (finding := _any_lag(rows, law, "dependence")) is None:
        return None
    steps = np.diff(rows)
    for order, holds in (("ascending", steps >= 0), ("descending", steps <= 0)):
        if holds.all():
            error = f"{rows.shape[1]:,} values in a row are in {order} order; keep the order in which they were drawn"
            return replace(finding, error=error, fault=Fault.SORTED)
    return finding


def _halves(rows: Floats, law: Law) -> Finding | None:
    """It sees one half made from the other, however they are shuffled."""
    middle = rows.shape[1] // 2
    first, second = (
        checks.bin_residuals(np.searchsorted(np.sort(half, axis=None), law.edges, side="right"), half.size, law)
        for half in (rows[:, :middle], rows[:, middle:])
    )
    if first is None or second is None:
        return None
    error = "the two halves of a sample stray from the law together"
    return Finding("halves", checks.likeness_p(first, second), error, fault=Fault.LINKED_HALVES)


def _repeats_between_calls(rows: Floats, law: Law) -> Finding | None:
    together = tally(rows.ravel(), law)
    if (finding := checks.repeats(together, law)) is None:
        return None
    are_copies = together.is_mostly_copies and not tally(rows[0], law).is_mostly_copies
    return replace(
        finding,
        test="repeats between calls",
        error=f"{finding.error}; draw afresh from rng at each call, and keep no sample or fixed seed",
        fault=Fault.SAME_CALLS if are_copies else Fault.SHARED_VALUES,
    )


def _successive_calls(rows: Floats, law: Law) -> Finding | None:
    if rows[1:].size < 1000 or (level := _standardised(scores(rows, law))) is None:
        return None
    total, terms = float((level[1:] * level[:-1]).sum(dtype=np.float64)), level[1:].size
    p = min(1.0, _bernstein_p(total, terms, float(np.abs(level).max()) ** 2))
    error = f"their values have a correlation of {total / terms:+.3f}, for 0 expected"
    return Finding("successive calls", p, error, fault=Fault.CORRELATED)


def within_one_sample(values: Floats, law: Law) -> list[Finding]:
    rows = values[None, :_MOST_SCANNED]
    return [finding for finding in (_within_rows(rows, law), _halves(rows, law)) if finding]


def findings(rows: Floats, law: Law) -> list[Finding]:
    if not ((rows >= 0) & (rows <= 1)).all():
        error = "a second call gave values that are NaN or outside [0, 1]"
        return [Finding("range", 0.0, error, fault=Fault.NOT_IN_RANGE, of_extra_sample=True)]
    scanned = rows[: max(1, _MOST_SCANNED // rows.shape[1])]
    found = [
        _within_rows(scanned, law),
        _any_lag(scanned.reshape(1, -1), law, "dependence across calls") if len(scanned) > 1 else None,
        _halves(scanned, law),
        _repeats_between_calls(rows, law),
        _successive_calls(rows, law),
    ]
    return [finding for finding in found if finding]
