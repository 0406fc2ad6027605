"""Hung, Balakrishnan and Lin (2009): guidelines that name a method for each region of shapes."""

from betabench.analyse.claims.comparisons import Where, beats
from betabench.analyse.claims.paper import Claim, Comparison, Paper

_FIELD = "kennedy b00 b01 b4pe bprs johnk ba bb bc bn sw1 sw2 forsythe rejection select"


def _best(text: str, method: str, where: Where, source: str) -> Comparison:
    others = " ".join(name for name in _FIELD.split() if name != method)
    return beats(text, method, others, where, source=source)


def _lopsided(a: float, b: float) -> bool:
    """Our reading of "close to 1" is below 1.2."""
    return 1 < a < 1.2 and b > 4


_TIMES, _UNIFORMS = "hung-guidelines", "hung-uniforms"
_FASTEST = [
    _best("MK is the fastest for α, β < 1 and α + β > 1.2", "kennedy", lambda a, b: b < 1 and a + b > 1.2, _TIMES),
    _best("B00 is the fastest at other shapes below 1", "b00", lambda a, b: b < 1 and a + b <= 1.2, _TIMES),
    _best("B01 is the fastest for α < 1 < β", "b01", lambda a, b: a < 1 < b, _TIMES),
    _best("B4PE is the fastest for α just above 1 and β > 4", "b4pe", _lopsided, _TIMES),
    _best("BPRS is the fastest at other shapes above 1", "bprs", lambda a, b: a > 1 and not _lopsided(a, b), _TIMES),
]
_THRIFTIEST = [
    _best("Jöhnk's method uses the fewest for α + β < 1", "johnk", lambda a, b: a + b < 1, _UNIFORMS),
    _best("B00 uses the fewest at other shapes below 1", "b00", lambda a, b: b < 1 <= a + b, _UNIFORMS),
    _best("B01 uses the fewest for α < 1 < β", "b01", lambda a, b: a < 1 < b, _UNIFORMS),
    _best("BPRS uses the fewest for α, β > 1", "bprs", lambda a, b: a > 1, _UNIFORMS),
]

PAPER = Paper(
    id="hung-2009",
    citation="Hung, Balakrishnan and Lin (2009)",
    reference="Hung, Y.-C., Balakrishnan, N. and Lin, Y.-T. (2009). Evaluation of beta generation algorithms. "
    "Communications in Statistics – Simulation and Computation 38, 750–770.",
    doi="10.1080/03610910802645347",
    place=1,
    claims=[Claim("speed", "the fastest method", _FASTEST), Claim("uniforms", "the fewest uniforms", _THRIFTIEST)],
    not_measured=("the generators of SAS and Matlab", "its own Fortran, on a 32-bit linear congruential generator"),
    caveat="We have its guidelines from Hung's research report, which prints no figures. The times are of our "
    "implementations, in other languages and some from secondary descriptions, so they show only what carries over.",
)
