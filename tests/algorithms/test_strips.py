"""Strip tables against the exact density."""

import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from betadraw._auto import kernels, routes
from betadraw._auto.lanes.bits import fill_words, seed
from betadraw._auto.sizes import BLOCK, CHUNK, SPACE
from betadraw._auto.strips import layout, tables
from betadraw._auto.strips.points import draw_from_strips, from_strips
from betadraw._auto.strips.remainder import _BATCH, _MOST_PLACES, _PLACES, SPAN
from support import assert_beta

table_shape = st.one_of(st.floats(-1.69, 6).map(lambda power: 10**power), st.sampled_from([0.02, 1.0, 2.0, 1e6]))
table_slots = st.sampled_from([64, 512, 4096])


@numba.njit
def parts_of(built, slots):
    constants, strips, areas, guide, pieces = layout.table_in(built, 0, slots)
    return constants.copy(), strips.copy(), areas.copy(), guide.copy(), pieces.copy()


def table_of(a, b, slots):
    """With a row for each piece, and the true area of each but the slack."""
    constants, strips, areas, guide, pieces = parts_of(tables.build([(a, b)], slots), slots)
    count = int(constants[layout.PIECES])
    rows = pieces.reshape(-1, 5, 8).transpose(0, 2, 1).reshape(-1, 5)[:count]
    assert (guide == np.searchsorted(areas[: count + 1], np.arange(slots))).all()
    return constants, strips.reshape(-1, 2), np.diff([0, *areas[:count]]) * constants[layout.REMAINDER] / slots, rows


@given(table_shape, table_shape, table_slots)
def test_a_table_bounds_the_density_and_accounts_for_all_its_mass(a, b, slots):
    constants, strips, areas, rows = table_of(a, b, slots)
    remainder, log_beta = constants[layout.REMAINDER], constants[layout.LOG_BETA]
    start, width, floor, near, far = rows[8:].T[:, :, None]
    np.testing.assert_allclose(areas[8:], (np.abs(width) * (near + far) / 2).ravel(), atol=1e-14)
    assert (far >= 0).all() and areas.sum() <= remainder and not areas[2:8].any()
    u = np.linspace(0, 1, 9)
    t, (p, q) = np.abs(start + u * width), np.where(start > 0, [[[a]], [[b]]], [[[b]], [[a]]])
    density = np.exp((p - 1) * np.log(t) + (q - 1) * np.log1p(-t) - log_beta)
    rounding = 1e-12 * max(a, b, 100) ** 0.75 * (floor + far) + 1e-300
    assert (floor <= density + rounding).all()
    assert (density <= floor + near + u * (far - near) + rounding).all()
    laid = (floor > 0).ravel()
    assert np.array_equal(strips[: laid.sum()], rows[8:][laid, :2]) and np.isnan(strips[laid.sum() :]).all()
    np.testing.assert_allclose((floor * np.abs(width))[laid], remainder / (slots - laid.sum()), rtol=1e-9)
    total = np.abs(special.betainc(p, q, np.abs(start + width)) - special.betainc(p, q, np.abs(start))).sum()
    for (p, q), (cut, rest, power, _, _), area in zip([(a, b), (b, a)], rows, areas, strict=False):
        cut = abs(cut)
        mass = special.betainc(p, q, cut) if cut < 0.5 else special.betaincc(q, p, rest)
        height = math.exp((p - 1) * math.log(cut) + (q - 1) * math.log(rest) - log_beta)
        assert area == pytest.approx(height * cut / power, rel=1e-8)
        assert mass <= area * (1 + 1e-7)
        total += mass
    assert total == pytest.approx(1, abs=1e-9)


@given(table_shape, table_shape, st.sampled_from([512, 4096]))
def test_few_slots_are_slow(a, b, slots):
    """More would mean that a lane ran out of room, or that the table was laid out twice."""
    assert np.isnan(table_of(a, b, slots)[1][:, 0]).sum() < 2 * routes.slow_slots(a, b)


@pytest.mark.parametrize(
    "pair", [(0.02, 0.03), (0.1, 0.1), (0.5, 5), (1, 1), (2, 5), (3, 0.3), (1000, 1.5), (0.1, 1e6), (1e6, 1e6)]
)
def test_the_slow_draws_follow_the_law(pair):
    """In the smallest table, a fifth of the draws or more are slow."""
    out = np.empty(500_003)
    tables.fill_runs(tables.build([pair], 64), 64, out.size, np.random.default_rng(1), out, False, 1)
    assert_beta(out, *pair)


@numba.njit
def fast_draws(strips, size, in_one_loop):
    """The values, their marks, and the state that is left."""
    state, words = np.empty(32, np.uint64), np.empty(size, np.uint64)
    out, missed = np.empty(size), np.empty(size // 8, np.uint8)
    seed(state, np.array([0.1, 0.2, 0.3, 0.4]), 0)
    if in_one_loop:
        draw_from_strips(strips, state, words, missed, out, 1.0)
    else:
        fill_words(state, words, size)
        from_strips(strips, words, missed, out, 1.0)
    return out, missed, state


@pytest.mark.parametrize("size", [0, 8, 120, 128, 136, 264, SPAN])
def test_one_loop_uses_each_word_once_as_two_loops_do(size):
    strips = table_of(0.5, 0.3, 64)[1].ravel()
    for found, wanted in zip(fast_draws(strips, size, True), fast_draws(strips, size, False), strict=True):
        np.testing.assert_array_equal(found, wanted)


@pytest.mark.parametrize(("pair", "slots"), [((0.02, 0.02), 64), ((0.1, 0.1), 4096), ((2, 5), 2048)])
@pytest.mark.parametrize("size", [1, 7, SPAN - 1, SPAN, SPAN + 1, 3 * SPAN, CHUNK, CHUNK + SPAN + 5])
def test_slow_draws_that_wait_for_a_later_span_are_all_finished_within_bounds(pair, slots, size):
    table, key = tables.build([pair], slots), np.array([0.1, 0.2, 0.3, 0.4])
    padded = np.full(size + 16, -1.0)
    kernels.fill_strips(key, table, table.size, slots, size, 0, padded[8:-8], SPACE, False)
    assert ((padded[8:-8] >= 0) & (padded[8:-8] <= 1)).all()
    assert (padded[:8] == -1).all() and (padded[-8:] == -1).all()


def test_the_slow_draws_fit_their_share_of_the_workspace():
    assert _PLACES + _MOST_PLACES // 2 <= 7 * BLOCK
    assert 4 * _BATCH <= BLOCK
