"""The default method between bounds: its table against the density, and its draws against the law."""

import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import betadraw
from betadraw._auto.method import Truncated
from betadraw._auto.sizes import WINDOW_COLUMNS, WINDOW_SLOTS
from betadraw._auto.truncation import window_table as table
from support import assert_beta

shape = st.one_of(st.floats(-3, 12).map(lambda power: 10**power), st.floats(0.1, 20), st.sampled_from([1.0, 2.0]))
bound = st.one_of(st.floats(0, 1), st.floats(-300, 0).map(lambda power: 10**power), st.sampled_from([0.0, 0.5, 1.0]))


def log_density(a, b, side, t):
    p, q, t = map(mpmath.mpf, (b, a, t) if side else (a, b, t))
    return (p - 1) * mpmath.log(t) + (q - 1) * mpmath.log1p(-t)


@given(shape, shape, st.lists(bound, min_size=2, max_size=2, unique=True).map(sorted))
@example(10, 100, [0.5, 1])
@example(0.001, 0.001, [0, 0.9])
@example(2, 5, [0.3, 0.3 + 1e-15])
@example(1e12, 1e12, [0.1, 0.9])
def test_a_table_tiles_the_window_and_gives_each_part_its_mass(a, b, bounds):
    built = Truncated(float(a), float(b), tuple(map(float, bounds)))
    rows, strips = built.cells.reshape(-1, WINDOW_COLUMNS), built.strips.reshape(-1, 2)
    cells, (low, high) = rows[2:], bounds
    for side, (near, far) in enumerate([(low, high), (1 - high, 1 - low)]):
        edges = np.sort(cells[cells[:, table.SIDE] == side][:, [table.START, table.END]], axis=0)
        assert np.array_equal(edges[1:, 0], edges[:-1, 1])
        assert not edges.size or (edges[0, 0], edges[-1, 1]) == (near, min(far, 0.5))
    taken, left_over = cells[:, table.AREA] * cells[:, table.FLOOR], np.diff(cells[:, table.UP_TO], prepend=0)
    assert taken + left_over == pytest.approx(cells[:, table.AREA], abs=1e-10)
    assert cells[-1, table.UP_TO] <= rows[0, table.REMAINDER] == np.isnan(strips[:, 0]).sum()
    scales = []
    with mpmath.workdps(60):
        for _, side, start, end, _, _, area, floor in cells[cells[:, table.AREA] > 1e-9].tolist():
            sign = 1 - 2 * side
            assert round(area * floor) == (strips == [sign * start, sign * (end - start)]).all(axis=1).sum()
            logs = [log_density(a, b, side, t) for t in ([end] if start == 0 else np.linspace(start, end, 4).tolist())]
            top = max(logs[0], logs[-1])
            assert max(logs) <= top + 1e-12
            assert floor <= mpmath.exp(min(logs) - top) + 1e-8
            width = mpmath.mpf(end) / (b if side else a) if start == 0 else mpmath.mpf(end) - start
            scales.append((area / WINDOW_SLOTS, top + mpmath.log(width / area)))
        common = max(scales)[1]
        misplaced = sum(share * abs(scale - common) for share, scale in scales)
    assert misplaced < 1e-12 + 1e-14 * math.sqrt(max(a, b))


@pytest.mark.parametrize(
    ("a", "b", "low", "high"),
    [(2, 5, 0.2, 0.4), (0.5, 0.5, 0, 0.9), (0.05, 3, 0, 1e-9), (10, 100, 0.5, 1), (100, 10, 0, 0.1),
     (2, 5, 0.3, 0.300001), (1, 1, 0.4, 0.7), (5, 0.7, 0.2, 1), (1e6, 1e6, 0.4, 0.5005), (2000, 39, 0, 0.705)],
)  # fmt: skip
def test_draws_follow_the_truncated_law(a, b, low, high):
    sampler, rng = betadraw.Sampler(a, b, bounds=(low, high)), np.random.default_rng(1)
    cuts = sampler.ppf(np.linspace(0, 1, 20_001))  # by Halley's method, which shares nothing with the table
    for x in (sampler.sample(500_000, rng), np.concatenate([sampler.sample(100, rng) for _ in range(500)])):
        assert low <= x.min() <= x.max() <= high
        assert_beta((np.searchsorted(cuts[1:-1], x) + rng.random(x.size)) / 20_000, 1, 1)


def test_a_window_whose_mass_no_double_holds():
    x = betadraw.Sampler(10, 50_000, bounds=(0.5, 1)).sample(200_000, rng=1)
    assert (x - 0.5).mean() == pytest.approx(1 / (2 * 49_999 - 2 * 9), rel=0.02)


@pytest.mark.parametrize(
    "bounds",
    [
        (np.nextafter(np.longdouble(1), 0), 1),
        (0, np.nextafter(np.longdouble(0), 1)),
        (0.3, np.nextafter(np.longdouble(0.3), 1)),
        (Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**30)),
        (Decimal(0), Decimal("1e-400")),
    ],
)
@pytest.mark.parametrize("name", ["auto", "inverse", "halley"])
def test_bounds_that_round_to_one_double_are_refused(name, bounds):
    if float(bounds[0]) == float(bounds[1]):
        with pytest.raises(ValueError, match=r"bounds must .* as doubles"):
            betadraw.Sampler(1, 2, name, bounds=bounds)
    elif name != "halley":  # a long double is a double here
        assert bounds[0] <= betadraw.Sampler(1, 2, name, bounds=bounds).sample(rng=1) <= bounds[1]


@pytest.mark.parametrize(
    "bounds", [(0, 5e-324), (5e-324, 1e-323), (0.5 - 2**-54, 0.5), (0.5, 0.5 + 2**-53), (1 - 2**-53, 1)]
)
@pytest.mark.parametrize("name", ["auto", "inverse"])
def test_bounds_may_be_neighbouring_doubles(name, bounds):
    for shapes in [(1, 2), (0.5, 1), (1, 1e-300)]:
        assert set(betadraw.Sampler(*shapes, name, bounds=bounds).sample(200, rng=1)) <= set(bounds)


@pytest.mark.parametrize("name", ["auto", "inverse", "pinv", "hinv"])
def test_any_out_gets_the_same_values_with_little_scratch(name):
    sampler, size = betadraw.Sampler(1, 5, name, bounds=(0.125, 0.5)), 600_000
    expected = sampler.sample(size, rng=1)
    for out in (
        np.empty(size),
        np.empty(size, np.float32),
        np.empty((size // 3, 6))[:, ::2],
        np.empty((3, size // 3)).T,
    ):
        tracemalloc.start()
        try:
            sampler.sample(rng=1, out=out)
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        assert peak < expected.nbytes / 2
        assert np.array_equal(out.ravel(), expected.astype(out.dtype))
