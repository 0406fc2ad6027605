"""The Sampler class, the registry, and the closed forms."""

import array
import csv
import pickle
import signal

import numpy as np
import pytest

import betadraw
from betabench.plan.files import SHIPPED
from support import python

METHODS = betadraw.methods()


@pytest.mark.parametrize(
    ("name", "a", "b"),
    [("bs", 1.2, 1.2), ("bs", 2, 3), ("bb", 1, 2), ("bc", 2, 2), ("sw1", 0.5, 1), ("sw2", 0.5, 1), ("select", 1.5, 2),
     ("bn", 1, 2), ("johnk", 50, 100), ("ba", 1e16, 1e16), ("gamma", 0.001, 0.001)],
)  # fmt: skip
def test_domain_is_enforced(name, a, b):
    assert not METHODS[name].supports(a, b)
    with pytest.raises(ValueError, match="domain"):
        betadraw.Sampler(a, b, name)


@pytest.mark.parametrize(("spelling", "name"), [("NINIGL", "pinv"), ("Jöhnk", "johnk"), ("B4PE", "b4pe")])
def test_the_papers_spellings(spelling, name):
    assert np.array_equal(betadraw.beta(2, 3, 5, rng=1, method=spelling), betadraw.beta(2, 3, 5, rng=1, method=name))


def test_unknown_method_and_engine():
    with pytest.raises(ValueError, match="nearest is 'b4pe'"):
        betadraw.Sampler(2, 5, "b4pee")
    with pytest.raises(ValueError, match="engine library"):
        betadraw.Sampler(2, 5, "numpy", engine="python")


def test_closed_forms_match_the_printed_tables_but_for_two_stirling_values():
    columns = {"BN": "bn", "Cheng": "ba", "Johnk": "johnk"}
    with (SHIPPED / "almaraz-gragera-2023" / "almaraz-gragera-2023.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["unit"] == "iterations" and row["value"]]
    off = {}
    for row in rows:
        a, b, printed = float(row["alpha"]), float(row["beta"]), float(row["value"])
        name = columns.get(row["method"]) or ("sw2" if b < 1 else "sw1")
        if name in ("bn", "sw1"):
            a, b = (1.001 if shape == 1 else shape for shape in (a, b))
        expected = METHODS[name].expected_trials(a, b)
        if expected != pytest.approx(printed, abs=0.0051, rel=0.03 if printed > 1e5 else 0):
            off[name, a, b] = round(expected, 3)
    assert len(rows) == 158
    assert off == {("bn", 2, 100): 4.680, ("bn", 5, 100): 2.559}


def test_counts():
    trials, uniforms = betadraw.Sampler(2, 5, "ba").count(1000, rng=1)
    assert uniforms == 2 * trials > 2
    assert betadraw.Sampler(2, 5, "sort").count(10, rng=1) == (1, 6)
    assert betadraw.Sampler(2, 5, "pinv").count(10, rng=1) == (None, 1)


def test_out_may_be_strided_or_float32():
    sampler = betadraw.Sampler(2, 5, "bb")
    whole = np.zeros((4, 6))
    view = whole[:, ::2]
    assert sampler.sample(rng=1, out=view) is view
    assert np.array_equal(view, sampler.sample((4, 3), rng=1))
    assert not whole[:, 1::2].any()
    assert np.array_equal(sampler.sample(9, 1, np.empty(9, np.float32)), sampler.sample(9, 1).astype(np.float32))
    with pytest.raises(ValueError, match="out has shape"):
        sampler.sample(5, out=np.empty(4))


@pytest.mark.parametrize("rank", [1, 400, 900])
def test_select_finds_what_sort_finds_in_long_samples(rank):
    select, sort = (betadraw.Sampler(rank, 901 - rank, name).sample(50, rng=1) for name in ("select", "sort"))
    assert np.array_equal(select, sort)


@pytest.mark.parametrize(
    ("name", "a", "b", "trials", "uniforms"),
    [("b00", 0.1, 0.1, 1.766, 3.53), ("b01", 0.9, 100, 1.141, 2.28), ("b01", 0.5, 2, 1.155, 2.31),
     ("bprs", 2, 5, 1.071, 1.54), ("bprs", 5, 100, 1.055, 1.50), ("bprs", 1.001, 100, 1.022, 1.98),
     ("bekessy-gamma", 4.5, 4.5, 1, 15.1)],
)  # fmt: skip
def test_known_trials_and_uniforms(name, a, b, trials, uniforms):
    assert METHODS[name].expected_trials(a, b) == pytest.approx(trials, abs=0.0006)
    assert betadraw.Sampler(a, b, name).count(200_000, rng=1).uniforms == pytest.approx(uniforms, rel=0.01)


@pytest.mark.parametrize(
    ("a", "b", "name"), [(0.5, 0.9, "b00"), (5, 0.5, "b01"), (1.19, 4.1, "b4pe"), (1.2, 9, "bprs"), (3, 1, "inverse")]
)
def test_hungs_rule(a, b, name):
    assert np.array_equal(betadraw.beta(a, b, 9, rng=1, method="hung"), betadraw.beta(a, b, 9, rng=1, method=name))


def test_kennedys_domain():
    taken = [METHODS["kennedy"].supports(*pair) for pair in [(0.9, 100), (0.7, 0.8), (0.1, 1.001), (0.3, 0.5)]]
    assert taken == [True, True, False, False]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("auto", {}),
        ("auto", {"bounds": (0.2, 0.3)}),
        ("bb", {"engine": "python"}),
        ("pinv", {}),
        ("hinv", {}),
        ("numpy", {}),
    ],
)
def test_a_sampler_can_be_pickled(name, options):
    sampler = betadraw.Sampler(2, 5, name, **options)
    expected = sampler.sample(5000, rng=1)
    assert np.array_equal(pickle.loads(pickle.dumps(sampler)).sample(5000, rng=1), expected)
    if options:
        assert (
            float(python(f"import pickle; print(pickle.loads({pickle.dumps(sampler)}).sample(5000, 1)[-1])"))
            == expected[-1]
        )


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer that sends a signal")
@pytest.mark.parametrize(
    "call", ["Sampler(11, 11, 'johnk').sample({} // 100)", "Sampler(50, 70, 'bisection').ppf(np.full({} * 5, 1e-300))"]
)
def test_ctrl_c_is_heard_in_a_call_that_would_take_hours(call):
    code = f"""
import signal, numpy as np
from betadraw import Sampler
{call.format(100)}
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.5)
try:
    {call.format(10**7 if "johnk" in call else 10**6)}
except KeyboardInterrupt:
    print("heard")
"""
    assert python(code) == "heard"


@pytest.mark.parametrize("name", ["bb", "numpy", "gamma"])
def test_a_long_float32_sample_is_the_float64_one_rounded(name):
    sampler = betadraw.Sampler(2, 5, name)
    x = sampler.sample(rng=1, out=np.empty(70_000, np.float32))
    assert np.array_equal(x, sampler.sample(70_000, rng=1).astype(np.float32))


class Lengths:
    """A sequence by its behaviour alone, as a pandas Index is."""

    def __len__(self):
        return 2

    def __getitem__(self, index):
        return (2, 3)[index]


@pytest.mark.parametrize(
    "size",
    [Lengths(), range(2, 4), array.array("i", [2, 3]), np.array([2, 3]), np.array(2), np.uint8(2), [np.array(2)], []],
)
def test_any_size_that_numpy_takes(size):
    shape = np.random.default_rng(1).beta(2, 5, size).shape
    assert betadraw.beta(2, 5, size).shape == betadraw.Sampler(2, 5).sample(size).shape == shape
    assert betadraw.dirichlet([1, 2], size).shape == (*shape, 2)


@pytest.mark.parametrize("size", [{2, 3}, {2: 3}, iter([2]), "2", 2.0, np.array(2.0), [[2]]])
def test_a_size_that_numpy_refuses(size):
    with pytest.raises(TypeError, match="size must be a whole number"):
        betadraw.beta(2, 5, size)


@pytest.mark.parametrize(
    "text",
    [
        "Sampler(2.0, 5.0, 'auto')",
        "Sampler(2.0, 5.0, 'auto', bounds=(0.1, 0.2))",
        "Sampler(2.0, 5.0, 'newton', engine='python', bounds=(0.0, 0.2))",
    ],
)
def test_repr_is_the_call_that_makes_it(text):
    assert repr(eval(text, {"Sampler": betadraw.Sampler})) == text
