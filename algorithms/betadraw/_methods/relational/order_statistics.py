"""Fox (1963): the a-th smallest of a + b − 1 uniforms. Algorithm 20 of Almaraz Luengo and Gragera."""

from math import exp, log, sqrt

from betadraw._algorithm import Domain, Limits, one_trial
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._types import Constants, Draw, Floats, Rng


@jitable
def rank_setup(a: float, b: float) -> Constants:
    return int(a + b) - 1, int(a) - 1


@jitable
def _partition_until_placed(x: Floats, left: int, right: int, k: int) -> None:
    """Partition x[left..right] about x[k], again and again, until x[k] is where a sort would put it."""
    while right > left:
        t = x[k]
        i, j = left, right
        x[left], x[k] = t, x[left]
        if x[right] > t:
            x[left], x[right] = x[right], t
        while i < j:
            x[i], x[j] = x[j], x[i]
            i += 1
            j -= 1
            while x[i] < t:
                i += 1
            while x[j] > t:
                j -= 1
        if x[left] == t:
            x[left], x[j] = x[j], t
        else:
            j += 1
            x[j], x[right] = x[right], x[j]
        if j <= k:
            left = j + 1
        if k <= j:
            right = j - 1


@jitable
def select_draw(rng: Rng, constants: Constants) -> Draw:
    n, k = constants
    x = rng.random(int(n))
    if n > 600:  # Floyd and Rivest first select within a small sample, which leaves a good pivot at k
        s = 0.5 * exp(2.0 * log(n) / 3.0)
        shift = 0.5 * sqrt(log(n) * s * (n - s) / n) * (1.0 if 2 * (k + 1) > n else -1.0)
        left = min(k, max(0, int(k - (k + 1) * s / n + shift)))
        right = max(k, min(n - 1, int(k + (n - k - 1) * s / n + shift)))
        _partition_until_placed(x, left, right, k)
    _partition_until_placed(x, 0, n - 1, k)
    return float(x[k]), 1


@jitable
def sort_draw(rng: Rng, constants: Constants) -> Draw:
    n, k = constants
    x = rng.random(int(n))
    x.sort()
    return float(x[k]), 1


_WHOLE = Domain("whole a and b", lambda a, b: a.is_integer() and b.is_integer())
_LIMITS = Limits(smallest=1, largest=1e4)

SELECT = ScalarAlgorithm(
    name="select",
    label="SELECT",
    summary="an order statistic of uniforms, by selection",
    reference="Fox (1963), with the selection of Floyd and Rivest (1975)",
    domain=_WHOLE,
    limits=_LIMITS,
    trials=one_trial,
    steps=lambda a, b: (a + b) / 2,
    setup=rank_setup,
    draw=select_draw,
)
SORT = ScalarAlgorithm(
    name="sort",
    label="SORT",
    summary="an order statistic of uniforms, by sorting",
    reference="Fox (1963), with the engine's own sort",
    domain=_WHOLE,
    limits=_LIMITS,
    trials=one_trial,
    steps=lambda a, b: (a + b) / 2,
    setup=rank_setup,
    draw=sort_draw,
)
