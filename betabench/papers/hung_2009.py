"""Hung, Balakrishnan and Lin (2009): guidelines that name a method for each region of shapes."""

from betabench.analyse.claims.paper import Claim, Paper, Where

_TIMES, _UNIFORMS = "hung-guidelines", "hung-uniforms"
_TIMED = "kennedy b00 b01 b4pe bprs johnk ba bc sw1 sw2"
_FIELDS = {_TIMES: _TIMED, _UNIFORMS: f"{_TIMED} bb bn forsythe rejection select"}


def _best(words: str, method: str, where: Where, experiment: str) -> Claim:
    others = " ".join(name for name in _FIELDS[experiment].split() if name != method)
    quality = "is-fastest" if experiment == _TIMES else "uses-fewest-uniforms"
    return Claim(f"{method}-{quality}", words, method, others, where, experiment=experiment)


def _lopsided(a: float, b: float) -> bool:
    """Our reading of "close to 1" is below 1.2."""
    return 1 < a < 1.2 and b > 4


_FASTEST = [
    _best(
        "Kennedy's MK is the fastest for α, β < 1 and α + β > 1.2",
        "kennedy",
        lambda a, b: b < 1 and a + b > 1.2,
        _TIMES,
    ),
    _best("B00 is the fastest at other shapes below 1", "b00", lambda a, b: b < 1 and a + b <= 1.2, _TIMES),
    _best("B01 is the fastest for α < 1 < β", "b01", lambda a, b: a < 1 < b, _TIMES),
    _best("B4PE is the fastest for α just above 1 and β > 4", "b4pe", _lopsided, _TIMES),
    _best("BPRS is the fastest at other shapes above 1", "bprs", lambda a, b: a > 1 and not _lopsided(a, b), _TIMES),
]
_THRIFTIEST = [
    _best("Jöhnk's method uses the fewest uniforms for α + β < 1", "johnk", lambda a, b: a + b < 1, _UNIFORMS),
    _best("B00 uses the fewest uniforms at other shapes below 1", "b00", lambda a, b: b < 1 <= a + b, _UNIFORMS),
    _best("B01 uses the fewest uniforms for α < 1 < β", "b01", lambda a, b: a < 1 < b, _UNIFORMS),
    _best("BPRS uses the fewest uniforms for α, β > 1", "bprs", lambda a, b: a > 1, _UNIFORMS),
]

PAPER = Paper(
    id="hung-2009",
    citation="Hung, Balakrishnan and Lin (2009)",
    reference="Hung, Y.-C., Balakrishnan, N. and Lin, Y.-T. (2009). Evaluation of beta generation algorithms. "
    "Communications in Statistics – Simulation and Computation 38, 750–770.",
    doi="10.1080/03610910802645347",
    place=1,
    claims=[*_FASTEST, *_THRIFTIEST],
    caveat="We have its guidelines from a report that prints no figures. We time our own code, not its Fortran. "
    "B00 and B01 are Sakasegawa's methods, and BPRS is Zechner and Stadlober's.",
)
