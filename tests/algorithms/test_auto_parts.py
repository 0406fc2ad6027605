"""The parts of `auto` whose errors would be too small for any statistical test to see."""

import math

import mpmath
import numba
import numpy as np

from betadraw._auto.gammas import normal_hat
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.elementary import exponential, exponential_and_complement, logarithm, one_less_exponential
from betadraw._auto.lanes.memory import load, store
from betadraw._auto.lanes.simd import LANES, macro
from betadraw._auto.sizes import SPACE

RNG = np.random.default_rng(1)


@macro
def functions(x):
    return logarithm(x), exponential(x), one_less_exponential(x), *exponential_and_complement(x)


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


def test_exp_and_its_complement_from_one_series():
    edges = [-1e-300, -0.34, -0.3466, -0.35, -745.13, -1400, -1e300, -math.inf]
    x = np.concatenate([-np.exp(np.linspace(-40, 7, 2000)), np.linspace(-1, -0.01, 1000), edges])
    assert np.array_equal(evaluate(x, 3), evaluate(x, 1))
    assert worst_ulps(4, lambda x: -mpmath.expm1(x), x) < 4


def test_the_hat_covers_the_normal_density_with_pieces_of_equal_area():
    edges, widths = normal_hat.STEPS.reshape(2, -1, 2)[0].T
    assert np.array_equal(edges, np.cumsum([0, *widths[:-1]]))
    areas = np.exp(-(edges**2) / 2) * [*widths[:-1], normal_hat.TAIL_SCALE]
    np.testing.assert_allclose(areas, normal_hat.AREA, rtol=1e-14)
    assert edges[-1] * normal_hat.TAIL_SCALE >= 1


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
    return before, words[: 10 * LANES].copy().reshape(10, LANES)


def test_every_lane_is_xoshiro256_plus_plus_with_a_state_of_its_own():
    assert list(xoshiro([1, 2, 3, 4], 2)) == [41943041, 58720359]
    key = RNG.random(4)
    state, words = streams(key, 0, np.empty(SPACE))
    for lane in range(LANES):
        assert words[:, lane].tolist() == list(xoshiro(state[lane : 4 * LANES : LANES].tolist(), 10))
    assert len({*state, *streams(key, 1, np.empty(SPACE))[0]}) == 2 * state.size
