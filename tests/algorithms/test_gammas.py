"""The parts of the gamma route whose errors would be too small for any statistical test to see."""

import math

import mpmath
import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from betadraw._auto.gammas import decay, normal_hat, variates
from betadraw._auto.gammas.blocks import _GREATEST_K, _constants, _proposed, _squeezed, _tested
from betadraw._auto.gammas.row_shares import shares_from_logs
from betadraw._auto.gammas.single_johnk import _squeezes
from betadraw._auto.gammas.words import next_word
from betadraw._auto.lanes import exponential_layers as layers
from betadraw._auto.lanes.bits import seed, workspace
from betadraw._auto.lanes.exponentials import _settled, exponentials
from betadraw._auto.lanes.memory import load, look_up_pairs, store
from betadraw._auto.lanes.powers_of_two import power_finished, power_reduced
from betadraw._auto.lanes.simd import LANES, macro
from betadraw._auto.sizes import BLOCK, SPACE
from support import LIMIT, assert_beta


@numba.njit
def gamma_trials(shapes, words, further):
    """The squeeze's value and doubts, the full test's value, and c."""
    out, (edge, width) = np.empty(3 * LANES), look_up_pairs(normal_hat.STEPS, words, 0, normal_hat.SLOTS - 1)
    shape = load(shapes, 0)
    z, room = _proposed(edge, width, load(words, 0))
    quarter, c = _constants(shape)
    value, doubts = _squeezed(quarter, c, z, room)
    store(out, 0, value)
    store(out, LANES, _tested(shape, edge, width, load(words, 0), load(further, 0)))
    store(out, 2 * LANES, c)
    return out[0], doubts & 1, out[LANES], out[2 * LANES]


def trial(shape, slot, position, u):
    digits, further = divmod(int((1 - u) * 2**74), 2**64)
    words = (np.full(LANES, word, np.uint64) for word in (position << 19 | digits << 9 | slot, further))
    return gamma_trials(np.full(LANES, shape), *words)


def test_the_rough_root_gives_a_hat_that_the_squeeze_allows_for():
    """Its error repeats whenever d grows fourfold."""
    for shape in [*np.geomspace(1, 5, 5000), 1e17, 1e300, 1.7e308]:
        c = trial(shape, 0, 0, 1)[3]
        assert 1 <= (shape - 1 / 3) * c * c * 9 <= _GREATEST_K


@pytest.mark.parametrize("slot", [0, 100, 200, 250, 254, 255, 256, 400, 480, 510, 511])
@given(st.floats(0, 9).map(lambda power: 10**power), st.integers(2**35, 2**45 - 1))
def test_a_gamma_trial_is_accepted_as_often_as_the_density_says(slot, shape, position):
    with mpmath.workdps(60):
        edge, width = map(mpmath.mpf, normal_hat.STEPS.reshape(-1, 2)[slot])
        log_hat, offset = -(edge**2) / 2, width * position / 2**45
        if mpmath.isnan(width):
            log_uniform = mpmath.log((position + mpmath.mpf(0.5) + 2**-8) / 2**45)
            log_hat, offset = log_hat + log_uniform, -log_uniform * normal_hat.TAIL_SCALE * mpmath.sign(edge)
        d, v = shape - 1 / 3, (1 + (edge + offset) * trial(shape, 0, 0, 1)[3]) ** 3
        chance = mpmath.exp(d * (1 - v + mpmath.log(v)) - log_hat) if v > 0 else 0
        assert chance <= 1
        if chance > 1e-3:
            assert trial(shape, slot, position, chance * (1 - 1e-10))[2] == pytest.approx(float(d * v / 4), rel=1e-9)
        if chance < 1 - 1e-9:
            assert trial(shape, slot, position, chance * (1 + 1e-10) + 1e-14)[1:3] == (1, -1)
        squeezed, in_doubt, tested, _ = trial(shape, slot, position, 1e-4)
        assert in_doubt or squeezed == tested


@macro
def power_of_two(x):
    return power_finished(*power_reduced(x))


@numba.njit
def powers_of_two(x):
    out = np.empty_like(x)
    for i in range(0, x.size, LANES):
        store(out, i, power_of_two(load(x, i)))
    return out


def test_powers_of_two_against_mpmath():
    edges = [0, -1e-300, -0.5, -1, -1.5, -800, -801, -math.inf]
    x = np.concatenate([np.random.default_rng(1).uniform([-2, -800], 0, (1000, 2)).ravel(), edges])
    with mpmath.workdps(40):
        for found, at in zip(powers_of_two(x).tolist(), x.tolist(), strict=True):
            assert abs(found - mpmath.mpf(2) ** max(at, -800)) < 1.5 * math.ulp(found)


def test_the_layers_have_equal_areas_and_cover_the_exponential_density():
    (widths, inners), (floors, rises) = (table.reshape(-1, 2)[1:].T for table in (layers.SPANS, layers.HEIGHTS))
    assert layers.SPANS[:2].tolist() == [widths[0] + 1, widths[0]] == [layers.TAIL_START + 1, layers.TAIL_START]
    np.testing.assert_allclose([layers.SPANS[0] * floors[0], *(widths * rises)], layers.AREA, rtol=1e-15)
    np.testing.assert_allclose(floors, np.exp(-widths), rtol=1e-14)
    assert np.array_equal(floors[1:], (floors + rises)[:-1])
    assert np.array_equal(inners, [*widths[1:], 0])
    assert floors[-1] < 1 <= floors[-1] + rises[-1]


@numba.njit
def exponential_trial(x, words):
    out, (floor, rise) = np.empty(LANES), look_up_pairs(layers.HEIGHTS, words, 0, layers.SLOTS - 1)
    store(out, 0, _settled(x, floor, rise, load(words, LANES), load(words, 2 * LANES)))
    return out[0]


@pytest.mark.parametrize("slot", [0, 1, 2, 250, 510, 511])
@pytest.mark.parametrize("across", [0.01, 0.5, 0.99])
def test_a_point_in_doubt_is_kept_only_if_it_is_under_the_density(slot, across):
    (width, inner), (floor, rise) = layers.SPANS.reshape(-1, 2)[slot], layers.HEIGHTS.reshape(-1, 2)[slot]
    x = inner + across * (width - inner)

    def outcome(level):  # a fresh variate would be log 2
        return exponential_trial(x, np.repeat(np.array([slot, int(level * 2**64), 2**63], np.uint64), LANES))

    if slot:
        level = (math.exp(-x) - floor) / rise
        assert [outcome(level - 1e-11), outcome(level + 1e-11)] == [x, pytest.approx(math.log(2), rel=1e-15)]
    else:
        assert outcome(0) == outcome(0.9) == pytest.approx(layers.TAIL_START + math.log(2), rel=1e-15)


@numba.njit
def many_exponentials(key, out, space):
    work = workspace(space)
    seed(work[0], key, 0)
    for start in range(0, out.size, BLOCK):
        exponentials(work, out[start:], BLOCK)
    return out


def test_exponentials_have_their_law_far_into_the_tail():
    x = many_exponentials(np.random.default_rng(1).random(4), np.empty(20_000 * BLOCK), np.empty(SPACE))
    assert_beta(np.exp(-x[:1_000_000]), 1, 1)
    edges = np.array([0, *np.geomspace(0.001, 12, 100), np.inf])
    assert stats.chisquare(np.histogram(x, edges)[0], -np.diff(np.exp(-edges)) * x.size).pvalue > LIMIT


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937, np.random.Philox, np.random.SFC64])
def test_a_word_has_64_bits_from_any_bit_generator(bits):
    def words(rng):
        return [next_word(rng) for _ in range(100)]

    expected = np.random.Generator(bits(1)).integers(2**64, size=100, dtype=np.uint64).view(np.int64).tolist()
    assert numba.njit(words)(np.random.Generator(bits(1))) == words(np.random.Generator(bits(1))) == expected


def test_decay_and_its_complement_against_mpmath():
    rng, compiled = np.random.default_rng(1), numba.njit(lambda y: decay.decay_parts(y))
    with mpmath.workdps(40):
        for y in [0.0, 1e-300, 900.0, math.inf, *rng.uniform(0, 900, 1000), *10 ** rng.uniform(-4, 1, 2000)]:
            scale, fraction = compiled(y)
            assert (scale, fraction) == decay.decay_parts(y)
            power, complement = decay.lifted_decay(y), (decay.LIFT - scale) - scale * fraction
            assert abs(power - decay.LIFT * mpmath.exp(-min(y, 900))) < 0.55 * math.ulp(power)
            assert abs(complement + decay.LIFT * mpmath.expm1(-y)) < 2.5 * math.ulp(complement)


@pytest.mark.parametrize("total", [1e-3, 0.2, 1.0, 2.0])
def test_the_squeezes_of_johnks_method_lie_either_side_of_its_test(total):
    for y in [*np.arange(0, 10, 1 / 256), *np.arange(1, 300) / 32 - 1e-12, 50.0, 1e300, math.inf]:
        low, high = _squeezes(y, total)
        assert low - 3e-16 <= math.exp(-total * math.log1p(math.exp(-y))) <= high + 3e-16


@pytest.mark.parametrize("slot", [0, 100, 200, 250, 254, 255, 256, 400, 480, 510, 511])
@given(st.floats(-0.17, 9).map(lambda power: 10**power), st.integers(2**35, 2**45 - 1))
def test_a_single_gamma_trial_and_its_squeeze_follow_the_density(slot, d, position):
    c = 1 / 3 / math.sqrt(d)

    def outcomes(u):
        digits, further = divmod(float(1 - u) * 1024, 1)
        word = position << 19 | int(digits) << 9 | slot
        return variates._tested(c, word, further), *variates._squeezed(c, word)

    with mpmath.workdps(60):
        edge, width = map(mpmath.mpf, normal_hat.STEPS.reshape(-1, 2)[slot])
        log_hat, offset = -(edge**2) / 2, width * position / 2**45
        if mpmath.isnan(width):
            log_uniform = mpmath.log((position + mpmath.mpf(0.5)) / 2**45)
            log_hat, offset = log_hat + log_uniform, -log_uniform * normal_hat.TAIL_SCALE * mpmath.sign(edge)
        root = 1 + (edge + offset) * c
        chance = mpmath.exp(d * (1 - root**3 + 3 * mpmath.log(root)) - log_hat) if root > 0 else 0
        if chance > 1e-3:
            assert outcomes(chance * (1 - 1e-10))[0] == pytest.approx(float(root), rel=1e-12)
        if chance < 1 - 1e-9:
            assert outcomes(chance * (1 + 1e-10) + 1e-14)[::2] == (0, False)
        tested, squeezed, sure = outcomes(1e-4)
        assert not sure or squeezed == tested


@numba.njit
def single_exponentials(rng, size):
    return np.array([variates.exponential(rng, next_word(rng)) for _ in range(size)])


def test_single_exponentials_have_their_law_far_into_the_tail():
    x = single_exponentials(np.random.default_rng(1), 10_000_000)
    edges = np.array([0, *np.geomspace(0.001, 12, 100), np.inf])
    assert stats.chisquare(np.histogram(x, edges)[0], -np.diff(np.exp(-edges)) * x.size).pvalue > LIMIT


@numba.njit
def converted(rows, take_log):
    out = rows.flatten()
    shares_from_logs(out, 0, out.size, rows.shape[1], np.empty(BLOCK), take_log)
    return out.reshape(rows.shape)


@pytest.mark.parametrize("width", [1, 2, 3, 8, 40, 41, 48, 55])
def test_rows_of_any_magnitude_become_shares_against_mpmath(width):
    rng, scale = np.random.default_rng(1), variates.LOG_SCALE
    ranges = [(-1, 1), (-450, 700), (-1500, 0), (-520, -470), (-1e6, -500), (0, 0), (-600, -600), (700, 709), (-40, 0)]
    logs = np.array([rng.uniform(low, high, width) for low, high in ranges * 2])
    logs[len(ranges) :, 1::3] = -np.inf
    rows = np.where(logs > -460, np.exp(logs), logs / scale)
    with mpmath.workdps(400):
        for row, shares, log_shares in zip(rows, converted(rows, False), converted(rows, True), strict=True):
            exact = [mpmath.mpf(x) if x > 0 else mpmath.exp(x * scale) for x in row.tolist()]
            total, tolerance = sum(exact), 2e-15 if row.min() > 0 else 3e-13
            expected = [x / total for x in exact]
            np.testing.assert_allclose(shares, list(map(float, expected)), rtol=tolerance, atol=5e-324)
            expected_logs = [float(mpmath.log(x)) for x in expected]
            np.testing.assert_allclose(log_shares, expected_logs, rtol=tolerance, atol=5e-324)
