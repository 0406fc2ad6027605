"""The parts of `auto` whose errors would be too small for any statistical test to see."""

import math

import mpmath
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from betadraw._auto import strip_table as table
from betadraw._auto.bits import fill_words, new_state, seed, spare_word
from betadraw._auto.elementary import exponential_parts, logarithm, sine_and_cosine
from betadraw._auto.gammas import _accepts
from betadraw._auto.simd import LANES, load, store, where

RNG = np.random.default_rng(1)


@numba.njit
def evaluate(x, which):
    out = np.empty_like(x)
    for i in range(0, x.size, LANES):
        v = load(x, i)
        factor, scale1, scale2 = exponential_parts(v)
        store(out, i, (logarithm(v), factor * scale1 * scale2, *sine_and_cosine(v))[which])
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
        worst_ulps(1, mpmath.exp, np.concatenate([RNG.uniform(-2, 0, 2000), RNG.uniform(-750, 0, 3000), edges])) < 1.5
    )


def test_sine_and_cosine_against_mpmath():
    x = np.linspace(-math.pi / 4, math.pi / 4, 3000)
    assert worst_ulps(2, mpmath.sin, x) < 1.5
    assert worst_ulps(3, mpmath.cos, x) < 1.5


@numba.njit
def accepts(z, t, u):
    out = np.empty(LANES)
    store(out, 0, where(_accepts(load(np.full(LANES, z), 0), load(np.full(LANES, t), 0), load(u, 0)), 1.0, 0.0))
    return list(out)


@given(st.floats(-5, 5).filter(lambda z: abs(z) > 0.01), st.floats(-0.17, 12))
def test_the_gamma_acceptance_test_and_its_squeeze(z, log_d):
    t = z / (3 * 10 ** (log_d / 2))
    if t <= -1:
        assert not any(accepts(z, t, np.full(LANES, 1e-300)))
        return
    with mpmath.workdps(80):
        v, d = (1 + mpmath.mpf(t)) ** 3, (mpmath.mpf(z) / (3 * mpmath.mpf(t))) ** 2
        exact = mpmath.exp(mpmath.mpf(z) ** 2 / 2 + d * (1 - v + mpmath.log(v)))
        assert 1 - mpmath.mpf(z * t) ** 2 / (12 * min(1, 1 + t)) <= exact + 1e-18
    assert accepts(z, t, np.repeat([1 - 1e-10, 1 + 1e-10], 4) * float(exact)) == [1] * 4 + [0] * 4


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
def streams(key, chunk):
    state, words = new_state(), np.empty(10 * LANES, np.uint64)
    seed(state, key, chunk)
    before = state.copy()
    fill_words(state, words, words.size)
    return before, words.reshape(10, LANES), [spare_word(state) for _ in range(10)]


def test_every_lane_is_xoshiro256_plus_plus_with_a_state_of_its_own():
    assert list(xoshiro([1, 2, 3, 4], 2)) == [41943041, 58720359]
    key = RNG.random(4)
    state, words, spares = streams(key, 0)
    for lane in range(LANES):
        assert words[:, lane].tolist() == list(xoshiro(state[lane : 4 * LANES : LANES].tolist(), 10))
    assert spares == list(xoshiro(state[4 * LANES :].tolist(), 10))
    assert len({*state, *streams(key, 1)[0]}) == 2 * state.size


table_shape = st.one_of(st.floats(-1.69, 6).map(lambda power: 10**power), st.sampled_from([0.02, 1.0, 2.0, 1e6]))


@given(table_shape, table_shape, st.sampled_from([64, 512, 4096]))
def test_a_table_bounds_the_density_and_accounts_for_all_its_mass(a, b, slots):
    strips, pieces, _, constants = table.build(a, b, slots)
    wedges = pieces[2 : int(constants[table.PIECES])]
    start, width, floor, low, high, bend = (wedges[:, [column]] for column in range(table.START, table.BEND + 1))
    u = np.linspace(0, 1, 9)
    t, (p, q) = np.abs(start + u * width), np.where(start > 0, [[[a]], [[b]]], [[[b]], [[a]]])
    density = np.exp((p - 1) * np.log(t) + (q - 1) * np.log1p(-t) - constants[table.LOG_BETA])
    rounding = 1e-12 * max(a, b, 100) ** 0.75 * high
    assert (floor <= density + rounding).all()
    assert (np.abs(density - (low + u * (high - low))) <= bend + rounding).all()
    areas = (floor * np.abs(width))[floor > 0]
    assert areas.size == np.isfinite(strips[::2]).sum()
    np.testing.assert_allclose(areas, constants[table.REMAINDER] / (slots - areas.size), rtol=1e-9)
    assert wedges[-1, table.UP_TO] <= constants[table.REMAINDER]
    ends = 0
    for (p, q), end in zip([(a, b), (b, a)], pieces, strict=False):
        cut, rest = end[table.CUT], end[table.REST]
        mass = special.betainc(p, q, cut) if cut < 0.5 else special.betaincc(q, p, rest)
        height = math.exp(table.log_density(cut, rest, p, q, constants[table.LOG_BETA]))
        assert mass <= height * cut / end[table.POWER] * (1 + 1e-7)
        ends += mass
    p, q = np.where(start > 0, [[[a]], [[b]]], [[[b]], [[a]]])
    body = np.abs(special.betainc(p, q, np.abs(start + width)) - special.betainc(p, q, np.abs(start))).sum()
    assert body + ends == pytest.approx(1, abs=1e-9)
