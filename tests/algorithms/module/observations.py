"""Prints all that a user can observe of many calls, a line for each. It must not depend on the extension module."""

import copy
import enum
import hashlib
import inspect
import itertools
import pickle
import pydoc
import sys
import warnings
import weakref
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import numpy as np

import betadraw


class Count(enum.IntEnum):
    TWO = 2


class Float(float):
    pass


class OwnRandom(betadraw.Generator):
    def random(self, size=None):
        return 0.5


class NewStreams(betadraw.Generator):
    seed = 0

    @property
    def bit_generator(self):
        self.seed += 1
        return np.random.PCG64(self.seed)


def unaligned(values):
    array = np.zeros(8 * len(values) + 1, np.uint8)[1:].view(float)
    array[:] = values
    return array


RAMP = np.linspace(0.05, 9, 60)
PARAMETERS = [
    *(2, 0.5, 1, True, 0, -1.0, np.nan, np.inf, 5e-324, 2**63, 10**30, 10**400, Count.TWO, Float(2.5), None, "2", 1j),
    *(Fraction(1, 3), Fraction(10**400), Decimal("0.1"), Decimal("sNaN")),
    *(kind(2) for kind in (np.float16, np.float32, np.float64, np.longdouble, np.int8, np.uint64, np.bool_)),
    *(np.timedelta64(2), np.array(2), np.array(0.5), np.array(2**63, np.uint64), np.array(2, object)),
    *([], [2], (1, 2.5), [1, 1], [1, 0], [0, 0], [2, np.nan], [np.float32(0.1), 2], [1, "2"], [[1], [2]], [[1], 2]),
    *(np.array([3, 1], dtype) for dtype in (*"?BqefdgDO", ">f8")),
    *(np.ones((2, 1)), np.ones((1, 1, 2)), RAMP[:6].reshape(2, 3).T, RAMP[::-30], unaligned([2, 3]), range(1, 3)),
    *(np.ma.array([1, 2], mask=[0, 1]), RAMP, RAMP - 1, list(RAMP), np.ones(100), np.full(9, 0.001)),
]
SIZES = [
    *(None, 0, 1, 2, -1, True, 2.0, "2", 10**30, 2**62, np.int8(2), np.uint64(2), range(1, 3), Count.TWO),
    *((), [], (2,), [3, 2], (0, 2), (2, -1), (2.0,), (True,), (np.int32(3), 2), (2, 3, 2), (1,) * 9, (1,) * 65),
    *map(np.array, (2, 2.0, [2], [[2]], [3, 2])),
]
# Each side of every size at which the route changes, and more between them.
LENGTHS = [*range(1, 130), 160, 161, 320, 321, 699, 700, 1399, 1400, 1999, 2000, 5000, 8192, 8193, 65_536, 65_537]


def described(x):
    if not isinstance(x, np.ndarray):
        return type(x).__name__, x
    return type(x).__name__, x.shape, str(x.dtype), x.flags.num, x.base is None, hashlib.md5(x.tobytes()).hexdigest()


def observe(label, call, make=betadraw.Generator):
    """The result or the error, any warnings, and where the call left the stream."""
    rng = make(1)
    with warnings.catch_warnings(record=True) as warned, np.errstate(all="warn"):
        warnings.simplefilter("always")
        try:
            seen = described(call(rng))
        except Exception as error:
            seen = type(error).__name__, str(error)
    print(ascii((label, seen, [str(each.message) for each in warned], rng.bit_generator.random_raw())))


def observe_calls(name, *arguments, make=betadraw.Generator):
    """Through the method, and through the function with and without logarithms."""
    label, function = (make.__name__, name, *arguments), getattr(betadraw, name)
    observe(label, lambda rng: getattr(rng, name)(*arguments), make)
    observe(label, lambda rng: function(*arguments, rng=rng), make)
    observe(label, lambda rng: function(*arguments, rng=rng, log=True), make)


def observe_arguments():
    for value, size in itertools.product(PARAMETERS, (None, (3, 2))):
        observe_calls("dirichlet", value, size)
        for other in (2, [1, 2]):
            observe_calls("beta", value, other, size)
            observe_calls("beta", other, value, size)
    for size, value in itertools.product(SIZES, (2, [2], [1, 2], [[1], [2], [3]], np.array([[1.0], [2], [3]]), [0])):
        observe_calls("beta", value, 3, size)
        observe_calls("dirichlet", value, size)


def observe_routes():
    for length in LENGTHS:
        for pair in [(2, 5), (0.3, 0.6), (1, 3), (0.001, 7), ([2.0], 5)]:
            observe_calls("beta", *pair, length)
        observe_calls("beta", [1, 0.3], 4, (length, 2))
        observe_calls("beta", np.resize(RAMP, length), 4)
        for weights in ([1, 1], [0.5, 2], [0.001, 2], [1, 3, 1], [0.3] * 9):
            observe_calls("dirichlet", weights, length)


def observe_options():
    read_only = np.zeros(2)
    read_only.flags.writeable = False
    outs = [np.zeros(2), np.zeros(2, "f"), np.zeros((40, 2)), np.zeros(()), np.zeros(3), np.zeros(2, ">f8"), [0, 0]]
    dtypes = [np.float64, float, "f4", np.dtype("f8"), None, ">f8", int, "no such"]
    calls = [(betadraw.beta, 0.01, 5), (betadraw.beta, [2, 3], 5), (betadraw.dirichlet, [0.01, 2])]
    for (function, *given), size in itertools.product(calls, (None, 2)):

        def call(rng, function=function, given=given, size=size, **options):
            result = function(*given, size, rng=rng, **options)
            assert options.get("out") is None or result is options["out"]
            return result

        for dtype, out in itertools.product(dtypes, (None, *outs)):
            observe((given, size, dtype, out), lambda rng, d=dtype, o=out: call(rng, dtype=d, out=copy.copy(o)))
        for options in (
            *({"out": out} for out in (read_only, np.zeros(4)[::2], unaligned([0, 0]))),
            *({"log": log} for log in (1, 0, None, np.True_, "yes")),
            *({"workers": workers} for workers in (2, 0, 1.0, 2.0, True, "2")),
        ):
            observe((given, size, options), lambda rng, options=options: call(rng, **options))
    for length in (5, 60):
        observe("in place", lambda rng, n=length: betadraw.beta(x := RAMP[:n].copy(), 2, rng=rng, out=x))
        observe("shifted", lambda rng, n=length: betadraw.beta((x := RAMP[:n].copy())[:-1], 2, rng=rng, out=x[1:]))
        observe("in place", lambda rng, n=length: betadraw.dirichlet(x := RAMP[:n].copy(), rng=rng, out=x))


def observe_subclasses():
    for make, size in itertools.product((OwnRandom, NewStreams), (None, 10, 100, 5000, 70_000)):
        observe_calls("beta", 2, 5, size, make=make)
        observe_calls("beta", [2, 3], 5, size and (size, 2), make=make)
        observe_calls("dirichlet", [2, 3], size, make=make)


def observe_methods():
    for name, arguments in (("beta", (2, 5)), ("dirichlet", ([2, 5],))):
        looks = {
            "type": lambda method: type(method).__name__,
            "names": lambda method: (method.__name__, method.__qualname__, method.__module__),
            "signature": lambda method: str(inspect.signature(method)),
            "help": lambda method: pydoc.plaintext.document(method.__func__),
            "deep copy": lambda method, given=arguments: copy.deepcopy({"f": method})["f"](*given),
            "pickle": lambda method, given=arguments: pickle.loads(pickle.dumps(method))(*given),
            "weak": lambda method, given=arguments: weakref.WeakMethod(method)()(*given),
            "autospec": lambda method: mock.create_autospec(method)(),
            "too few": lambda method: method(),
            "unknown keyword": lambda method, given=arguments: method(*given, shape=1),
        }
        for label, look in looks.items():
            observe((name, label), lambda rng, look=look, name=name: look(getattr(rng, name)))


if __name__ == "__main__":
    np.set_printoptions(threshold=6)
    for part in (observe_arguments, observe_routes, observe_options, observe_subclasses, observe_methods):
        part()
    print("numba" if "numba" in sys.modules else "module")
