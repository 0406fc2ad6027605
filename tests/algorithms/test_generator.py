"""`betadraw.Generator` stands in for NumPy's."""

import copy
import inspect
import pickle
from decimal import Decimal
from fractions import Fraction

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy import stats

import betadraw
from support import assert_beta

NUMBERS = [
    2,
    0.5,
    True,
    0,
    -1,
    10**30,
    10**400,
    Fraction(1, 2),
    Decimal(2),
    np.float32(2),
    np.int8(2),
    np.longdouble(2),
]
NOT_NUMBERS = ["2", "x", b"2", 1j, object(), {1, 2}, {1: 2}]
SEQUENCES = [
    [],
    [[]],
    [2],
    (1, 2),
    [[1], [2]],
    [[1, 2], [1]],
    [1, 0],
    [1, -1],
    ["2"],
    ["x"],
    [1j],
    [10**400],
    range(1, 3),
]
ARRAYS = [
    *(np.ones(shape, dtype) for shape in ((), 0, 2, (2, 1)) for dtype in (*"?BqefdgDO", ">f8", "U1")),
    np.ma.array([1, 2], mask=[0, 1]),
    np.arange(1.0, 5.0)[::-2],
]
PARAMETERS = NUMBERS + NOT_NUMBERS + SEQUENCES + ARRAYS
SIZES = [
    *(None, 0, 1, 2, -1, True, 2.0, "2", 10**30, 2**62, np.int8(2), range(1, 3)),
    *((), [], (2,), [3, 2], (0, 2), (-1,), (2.0,), (True,), (None,), ((2,),), (1,) * 65),
    *map(np.array, (2, 2.0, [2], [[2]], [3, 2])),
]


def outcome(method, *arguments):
    try:
        x = method(*arguments)
    except Exception as error:
        return type(error)
    return type(x), np.shape(x), np.asarray(x).dtype, np.asarray(x).flags.c_contiguous, np.asarray(x).base


def assert_as_numpy(name, *arguments):
    ours, theirs = betadraw.Generator(1), np.random.default_rng(1)
    assert outcome(getattr(ours, name), *arguments) == outcome(getattr(theirs, name), *arguments), arguments


def test_every_kind_of_parameter_gives_numpys_result_or_error():
    for value in PARAMETERS:
        for size in (None, (), (3, 2)):
            assert_as_numpy("dirichlet", value, size)
            for other in (2, np.array(2.0), [1, 2]):
                assert_as_numpy("beta", value, other, size)
                assert_as_numpy("beta", other, value, size)
    assert_as_numpy("beta", None, 2)
    assert_as_numpy("dirichlet", None)


def test_every_kind_of_size_gives_numpys_result_or_error():
    for size in SIZES:
        for value in (2, [2], [1, 2], []):
            assert_as_numpy("beta", value, 3, size)
            assert_as_numpy("dirichlet", value, size)


_AXES = arrays.array_shapes(min_dims=0, max_dims=3, min_side=0, max_side=2)
_SHAPES = arrays.arrays(float, _AXES, elements=st.floats(0.01, 100))


@given(_SHAPES, _SHAPES, st.none() | _AXES)
def test_broadcasting_is_numpys(a, b, size):
    assert_as_numpy("beta", a, b, size)
    assert_as_numpy("dirichlet", a, size)


def test_the_keywords_are_numpys():
    for name, keywords in (("beta", {"a": 2, "b": 5, "size": 3}), ("dirichlet", {"alpha": [2, 5], "size": 3})):
        ours, theirs = getattr(betadraw.Generator(1), name), getattr(np.random.default_rng(1), name)
        assert list(inspect.signature(ours).parameters) == list(keywords)
        assert ours(**keywords).shape == theirs(**keywords).shape


@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
def test_it_refuses_where_numpy_gives_values_of_no_law(bad):
    rng = betadraw.Generator(1)
    with pytest.raises(ValueError, match="finite"):
        rng.beta([bad], 1)
    with pytest.raises(ValueError, match="finite"):
        rng.dirichlet([bad, 1])
    with pytest.raises(ValueError, match="positive weight"):
        rng.dirichlet([0, 0])


@pytest.mark.parametrize("size", [None, (), 5, (2, 3), (100, 100)])
def test_the_values_are_those_of_the_functions(size):
    assert np.array_equal(betadraw.Generator(1).beta(2, 5, size), betadraw.beta(2, 5, size, rng=1))
    assert np.array_equal(betadraw.Generator(1).dirichlet([2, 5], size), betadraw.dirichlet([2, 5], size, rng=1))


def test_every_other_method_is_numpys():
    public = {name for name in dir(betadraw.Generator) if not name.startswith("_")}
    assert public == {name for name in dir(np.random.Generator) if not name.startswith("_")}
    assert public & vars(betadraw.Generator).keys() == {"beta", "dirichlet"}
    ours, theirs = betadraw.Generator(1), np.random.default_rng(1)
    for name, arguments in (("random", [5]), ("gamma", [2, 1, 5]), ("integers", [0, 9, 5]), ("permutation", [9])):
        assert np.array_equal(getattr(ours, name)(*arguments), getattr(theirs, name)(*arguments))


def test_it_takes_what_default_rng_takes():
    for seed in (7, [1, 2], np.random.SeedSequence(7)):
        assert betadraw.Generator(seed=seed).random() == np.random.default_rng(seed).random()
    bits = np.random.Philox(1)
    assert betadraw.Generator(bits).bit_generator is bits
    assert betadraw.Generator(np.random.Generator(bits)).bit_generator is bits
    assert betadraw.Generator().random() != betadraw.Generator().random()
    assert outcome(betadraw.Generator, -1) is ValueError
    assert outcome(betadraw.Generator, 0.5) is TypeError
    rng = betadraw.Generator(bits)
    assert np.random.default_rng(rng) is rng
    assert str(rng) == "betadraw.Generator(Philox)"
    assert repr(rng).startswith("betadraw.Generator(Philox) at 0x")


class Labelled(betadraw.Generator):
    __slots__ = ("slot",)

    def __init__(self, label, seed):
        super().__init__(seed)
        self.label, self.slot, self.itself = label, 7, self


class Child(betadraw.Generator):
    pass


def pickled(rng):
    return pickle.loads(pickle.dumps(rng))


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_a_duplicate_is_of_the_same_class_and_goes_on_alike(duplicate):
    for rng in (betadraw.Generator(np.random.SFC64(1)), Labelled("chain", 1)):
        rng.beta(2, 5)
        rng.bit_generator.spawn(1)
        twin = duplicate(rng)
        assert type(twin) is type(rng)
        assert np.array_equal(twin.beta(2, 5, 9), rng.beta(2, 5, 9))
        assert twin.bit_generator.spawn(1)[0].random_raw() == rng.bit_generator.spawn(1)[0].random_raw()
    assert (twin.label, twin.slot, twin.itself, str(twin)) == ("chain", 7, twin, "Labelled(PCG64)")


@pytest.mark.parametrize("cls", [betadraw.Generator, Child])
def test_it_copies_and_spawns_as_numpys_does(cls):
    rng = cls(1)
    twin, children = copy.copy(rng), rng.spawn(2)
    assert {type(each) for each in (twin, *children)} == {cls}
    assert twin.bit_generator is rng.bit_generator
    assert [each.random() for each in children] == [each.random() for each in np.random.default_rng(1).spawn(2)]


def test_scipy_draws_through_it():
    x = stats.beta.rvs(2, 5, size=10_000, random_state=betadraw.Generator(1))
    assert np.array_equal(x, betadraw.beta(2, 5, 10_000, rng=1))
    assert_beta(x, 2, 5)
    assert stats.beta(2, 5).rvs(random_state=betadraw.Generator(1)) == betadraw.beta(2, 5, (), rng=1)
    vectors = stats.dirichlet.rvs([2, 5], size=100, random_state=betadraw.Generator(1))
    assert np.array_equal(vectors, betadraw.dirichlet([2, 5], 100, rng=1))


@pytest.mark.parametrize(
    ("method", "engine"), [("auto", "compiled"), ("bb", "compiled"), ("bb", "python"), ("numpy", "library")]
)
def test_as_an_argument_it_gives_what_numpys_gives(method, engine):
    sampler = betadraw.Sampler(2, 5, method, engine=engine)
    for draw in (
        lambda rng: sampler.sample(None, rng),
        lambda rng: sampler.sample(100, rng),
        lambda rng: sampler.count(100, rng),
        lambda rng: betadraw.beta([2, 3], 5, rng=rng, method=method),
        lambda rng: betadraw.dirichlet([2, 3], rng=rng),
    ):
        assert np.array_equal(draw(betadraw.Generator(1)), draw(np.random.default_rng(1)))


def test_inside_numba_the_method_is_numbas_and_the_function_is_ours():
    @numba.njit
    def draw(rng):
        return rng.beta(2.0, 5.0), betadraw.beta(2.0, 5.0, rng=rng), rng

    rng, plain = betadraw.Generator(1), np.random.default_rng(1)
    by_method, by_function, returned = draw(rng)
    assert by_method == pytest.approx(plain.beta(2, 5), rel=1e-14)
    assert by_function == pytest.approx(betadraw.beta(2, 5, rng=plain), rel=1e-14)
    assert returned is rng


def test_it_takes_a_bit_generator_by_numpys_keyword():
    bits = np.random.PCG64(1)
    assert betadraw.Generator(bit_generator=bits).bit_generator is bits
    with pytest.raises(TypeError, match="not both"):
        betadraw.Generator(1, bit_generator=bits)
