"""The parts of `auto` whose errors would be too small for any statistical test to see."""

import math

import mpmath
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betadraw._auto.gammas import normal_hat
from betadraw._auto.gammas.blocks import _proposed, _squeezed, _tested
from betadraw._auto.lanes.bits import fill_words, seed, spare_uniform, workspace
from betadraw._auto.lanes.elementary import exponential, logarithm, one_less_exponential
from betadraw._auto.lanes.memory import load, look_up_pairs, store
from betadraw._auto.lanes.simd import LANES, macro
from betadraw._auto.sizes import SPACE

RNG = np.random.default_rng(1)


@macro
def functions(x):
    return logarithm(x), exponential(x), one_less_exponential(x)


@numba.njit
def evaluate(x, which):
    out = np.empty_like(x)
    for i in range(0, x.size, LANES):
        store(out, i, functions(load(x, i))[which])
    return out


def worst_ulps(which, exact, x):
    with mpmath.workdps(40):
        pairs = [(mpmath.mpf(found), exact(mpmath.mpf(at))) for found, at in zip(evaluate(x, which), x, strict=True)]
        return max(abs(found - wanted) / math.ulp(float(wanted)) for found, wanted in pairs)


def test_log_against_mpmath():
    edges = [1, 1 - 2**-53, 1 + 2**-52, 2**-52, 0.5, 0.5**0.5, 2**0.5, 2.3e-308]
    x = np.concatenate([RNG.uniform(0, 3, 4000), np.exp(RNG.uniform(-700, 700, 1000)), edges])
    assert worst_ulps(0, mpmath.log, x) < 3


def test_exp_against_mpmath_down_into_the_subnormals():
    edges = [0, -1e-300, -745.13, -745.14, -746, -1400, -1e300, -math.inf]
    assert (
        worst_ulps(1, mpmath.exp, np.concatenate([RNG.uniform(-2, 0, 2000), RNG.uniform(-750, 700, 3000), edges])) < 1.5
    )


def test_one_less_exp_against_mpmath():
    assert worst_ulps(2, lambda x: -mpmath.expm1(x), -np.exp(RNG.uniform(-40, 5, 4000))) < 2


def test_the_hat_covers_the_normal_density_with_pieces_of_equal_area():
    edges, widths = normal_hat.STEPS.reshape(2, -1, 2)[0].T
    assert np.array_equal(edges, np.cumsum([0, *widths[:-1]]))
    areas = np.exp(-(edges**2) / 2) * [*widths[:-1], normal_hat.TAIL_SCALE]
    np.testing.assert_allclose(areas, normal_hat.AREA, rtol=1e-14)
    assert edges[-1] * normal_hat.TAIL_SCALE >= 1


@numba.njit
def gamma_trials(shapes, words, further):
    """The squeeze's value and doubts, and the full test's value."""
    out, (edge, width) = np.empty(2 * LANES), look_up_pairs(normal_hat.STEPS, words, 0, normal_hat.SLOTS - 1)
    z, room = _proposed(edge, width, load(words, 0))
    value, doubts = _squeezed(load(shapes, 0), z, room)
    store(out, 0, value)
    store(out, LANES, _tested(load(shapes, 0), edge, width, load(words, 0), load(further, 0)))
    return out[0], doubts & 1, out[LANES]


def trial(shape, slot, position, u):
    digits, further = divmod(int((1 - u) * 2**74), 2**64)
    words = (np.full(LANES, word, np.uint64) for word in (position << 19 | digits << 9 | slot, further))
    return gamma_trials(np.full(LANES, shape), *words)


@pytest.mark.parametrize("slot", [0, 100, 200, 250, 254, 255, 256, 400, 480, 510, 511])
@given(st.floats(0, 9).map(lambda power: 10**power), st.integers(2**35, 2**45 - 1))
def test_a_gamma_trial_is_accepted_as_often_as_the_density_says(slot, shape, position):
    with mpmath.workdps(60):
        edge, width = map(mpmath.mpf, normal_hat.STEPS.reshape(-1, 2)[slot])
        log_hat, offset = -(edge**2) / 2, width * position / 2**45
        if mpmath.isnan(width):
            log_uniform = mpmath.log((position + mpmath.mpf(0.5) + 2**-8) / 2**45)
            log_hat, offset = log_hat + log_uniform, -log_uniform * normal_hat.TAIL_SCALE * mpmath.sign(edge)
        d = shape - 1 / 3
        y = float((0x5FE6EB50C7B537A9 - (np.float64(d).view(np.int64) >> 1)).view(np.float64))
        v = (1 + (edge + offset) * y * 1.0018 * (1.5 - 0.5 * d * y * y) / 3) ** 3
        chance = mpmath.exp(d * (1 - v + mpmath.log(v)) - log_hat) if v > 0 else 0
        assert chance <= 1
        if chance > 1e-3:
            assert trial(shape, slot, position, chance * (1 - 1e-10))[2] == pytest.approx(float(d * v / 4), rel=1e-9)
        if chance < 1 - 1e-9:
            assert trial(shape, slot, position, chance * (1 + 1e-10) + 1e-14)[1:] == (1, -1)


def xoshiro(s, count):
    """Blackman and Vigna's recurrence, on Python integers."""

    def rotate(x, k):
        return (x << k | x >> (64 - k)) % 2**64

    for _ in range(count):
        yield (rotate((s[0] + s[3]) % 2**64, 23) + s[0]) % 2**64
        t = (s[1] << 17) % 2**64
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2] ^= t
        s[3] = rotate(s[3], 45)


@numba.njit
def streams(key, chunk, space):
    state, words, _, _ = workspace(space)
    seed(state, key, chunk)
    before = state.copy()
    fill_words(state, words, 10 * LANES)
    return before, words[: 10 * LANES].copy().reshape(10, LANES), [spare_uniform(state) for _ in range(10)]


def test_every_lane_is_xoshiro256_plus_plus_with_a_state_of_its_own():
    assert list(xoshiro([1, 2, 3, 4], 2)) == [41943041, 58720359]
    key = RNG.random(4)
    state, words, spares = streams(key, 0, np.empty(SPACE))
    for lane in range(LANES):
        assert words[:, lane].tolist() == list(xoshiro(state[lane : 4 * LANES : LANES].tolist(), 10))
    assert spares == [(word >> 11) / 2**53 for word in xoshiro(state[4 * LANES :].tolist(), 10)]
    assert len({*state, *streams(key, 1, np.empty(SPACE))[0]}) == 2 * state.size
