"""What every registered method promises. A new method inherits all of this."""

import inspect
import itertools
import math
import sys

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import betadraw
from betabench.verify import checks, shapes
from betabench.verify.tally import Tally
from betadraw import harness
from support import LIMIT, assert_beta, scripted

pytestmark = pytest.mark.slow

METHODS = betadraw.methods()
every_method = pytest.mark.parametrize("name", METHODS)
TWO_ENGINES = [name for name, method in METHODS.items() if "python" in method.engines]

_EDGES = [1e-300, 1e-3, 0.02, 0.05, 0.5, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 1e4, 1e5, 1e6, 1e8, 1e9, 1e100, 1e300]
any_shape = st.one_of(
    st.floats(-300, 300).map(lambda power: 10.0**power),
    st.floats(-4, 10).map(lambda power: 10.0**power),
    st.floats(0.01, 6),
    st.integers(1, 400).map(float),
    st.sampled_from(_EDGES),
    st.builds(math.nextafter, st.sampled_from(_EDGES), st.sampled_from([0, math.inf])),
)
any_pair = st.one_of(st.tuples(any_shape, any_shape), any_shape.map(lambda shape: (shape, shape)))


def cost(method, a, b):
    return (method.expected_trials(a, b) or 1) * harness.find(method.name).steps(a, b)


def samplers(name, pairs, most_steps):
    """A sampler for each pair that the method takes at a bearable cost."""
    method, found = METHODS[name], []
    for a, b in pairs:
        if method.supports(a, b) and cost(method, a, b) <= most_steps:
            try:
                found.append((a, b, betadraw.Sampler(a, b, name)))
            except ValueError:
                assert not method.supports(a, b)
    return found


@every_method
def test_right_law_and_trials_across_the_papers_grid_and_beyond(name):
    method, found = METHODS[name], samplers(name, shapes.DEFAULT + shapes.EXTREME, 3000)
    assert len(found) >= 5
    for seed, (a, b, sampler) in enumerate(found):
        size = int(min(40_000, 300_000 / cost(method, a, b)))
        assert_beta(sampler.sample(size, rng=seed), a, b)
        if (expected := method.expected_trials(a, b)) is not None:
            counted = Tally(counted_draws=size, counted_trials=round(sampler.count(size, rng=seed).trials * size))
            assert checks.trials(counted, expected).p > LIMIT, (a, b)


@every_method
@given(st.data())
def test_right_wherever_it_does_not_refuse(name, data):
    method = METHODS[name]
    pairs = (data.draw(any_pair) for _ in range(20))
    found = next(filter(None, (samplers(name, [pair], 500) for pair in pairs)), None)
    assume(found)
    a, b, sampler = found[0]
    assert_beta(sampler.sample(int(min(20_000, 150_000 / cost(method, a, b))), rng=1), a, b)
    if "python" in method.engines:
        interpreted = betadraw.Sampler(a, b, name, engine="python").sample(5, rng=2)
        np.testing.assert_allclose(interpreted, sampler.sample(5, rng=2), rtol=1e-9)


@every_method
@given(any_pair)
def test_refuses_exactly_what_it_does_not_support(name, pair):
    if METHODS[name].supports(*pair):
        betadraw.Sampler(*pair, name)
    else:
        with pytest.raises(ValueError, match=r"domain|set-up"):
            betadraw.Sampler(*pair, name)


@pytest.mark.parametrize("name", TWO_ENGINES)
def test_both_engines_give_the_same_output(name):
    for a, b, compiled in samplers(name, shapes.DEFAULT + shapes.EXTREME, 300):
        size = int(min(200, 2000 / cost(METHODS[name], a, b)))
        interpreted = betadraw.Sampler(a, b, name, engine="python")
        np.testing.assert_allclose(interpreted.sample(size, rng=3), compiled.sample(size, rng=3), rtol=1e-12)
        assert interpreted.count(size, rng=3) == compiled.count(size, rng=3)


@every_method
def test_uniforms_of_exactly_zero_and_just_under_one(name):
    scripts = ["".join(steps) for steps in itertools.product("01r", repeat=3)] + ["0" * 12, "1" * 12]
    generators = [scripted(script) for script in scripts]
    states = [generator.bit_generator.state for generator in generators]
    for a, b, compiled in samplers(name, shapes.DEFAULT[::4] + shapes.BOUNDARIES + shapes.EXTREME, 120):
        both = [compiled, betadraw.Sampler(a, b, name, engine="python")] if name in TWO_ENGINES else [compiled]
        for sampler, (generator, state) in itertools.product(both, zip(generators, states, strict=True)):
            generator.bit_generator.state = state
            assert 0 <= sampler.sample(rng=generator) <= 1, (a, b)


def test_scripted_uniforms_are_what_they_claim():
    assert list(scripted("010").random(3)) == [0, 1 - 2**-53, 0]


@every_method
@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf])
def test_a_bad_shape_is_refused_by_name(name, bad):
    assert not METHODS[name].supports(bad, 2)
    with pytest.raises(ValueError, match=r"^a must be positive"):
        betadraw.Sampler(bad, 2, name)
    with pytest.raises(ValueError, match=r"^b must be positive"):
        betadraw.beta(2, bad, 3, method=name)


@every_method
def test_a_seed_repeats_and_a_generator_moves_on(name):
    *_, sampler = samplers(name, [(2.0, 5.0), (5.0, 5.0), (0.5, 0.5), (0.5, 5.0), (1.0, 2.0)], 300)[0]
    assert np.array_equal(sampler.sample(200, rng=5), sampler.sample(200, rng=5))
    generator = np.random.default_rng(5)
    assert not np.array_equal(sampler.sample(200, generator), sampler.sample(200, generator))
    assert sampler.sample((0, 3)).shape == (0, 3)


def test_the_registry_finds_every_method_that_a_file_declares():
    modules = [module for name, module in sys.modules.items() if name.startswith("betadraw._methods")]
    found = [each for module in modules for each in vars(module).values() if isinstance(each, harness.Algorithm)]
    assert {each.name for each in found if each.listed} == METHODS.keys() - {"auto"}


@every_method
def test_a_method_is_located_in_the_file_that_declares_it(name):
    module, constant = harness.location(name).split(":")
    assert f"\n{constant} = " in inspect.getsource(sys.modules[module])


class OwnBeta(np.random.Generator):
    def beta(self, a, b, size=None):
        raise AssertionError("a method took its values from the subclass")


@every_method
def test_a_subclass_of_generator_gives_the_same_values(name):
    a, b, _ = samplers(name, [(2.0, 5.0), (5.0, 5.0), (0.5, 0.5), (0.5, 5.0), (1.0, 2.0)], 300)[0]
    for engine in METHODS[name].engines:
        sampler = betadraw.Sampler(a, b, name, engine=engine)
        for size in (None, 200):
            assert np.array_equal(sampler.sample(size, OwnBeta(np.random.PCG64(5))), sampler.sample(size, 5))
    x = betadraw.beta(a, b, 9, rng=OwnBeta(np.random.PCG64(5)), method=name)
    assert np.array_equal(x, betadraw.beta(a, b, 9, rng=5, method=name))
