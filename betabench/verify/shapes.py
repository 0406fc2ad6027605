"""Where `betabench verify` looks."""

from betabench.model.shapes import Shapes


def _floats(*groups: tuple[float, ...]) -> list[Shapes]:
    return [tuple(map(float, shapes)) for shapes in groups]


_VALUES = (0.1, 0.3, 0.5, 0.9, 1, 2, 5, 10, 50, 100)
_ABOVE_ONE, _BELOW_ONE = 1 + 2.0**-52, 1 - 2.0**-53

PAPER = _floats(*((a, b) for a in _VALUES for b in _VALUES if a <= b))
MIRRORED = _floats((0.5, 0.1), (0.9, 0.3), (1, 0.5), (5, 0.5), (100, 0.1), (2, 1), (5, 2), (100, 5))
BOUNDARIES = _floats(
    *((_BELOW_ONE, _BELOW_ONE), (_BELOW_ONE, _ABOVE_ONE), (_ABOVE_ONE, _ABOVE_ONE), (0.999, 1.001), (0.1, 1.001)),
    *((1.001, 1.001), (1.001, 2.001), (1.001, 100), (1.5, 1.5), (1.501, 1.501), (2 + 1e-12, 5), (1.19, 4.1), (1.2, 4)),
    *((0.3, 0.7), (0.7, 0.8), (4.5, 4.5), (2.1, 3.7), (0.05, 0.05), (0.02, 0.02), (0.019, 3)),
)
EXTREME = _floats(
    *((1e-49, 1e-40), (4.5e-308, 3.3e-308), (5e-324, 1.5e-323), (1e-300, 1e-300)),
    *((1001, 1), (1e16, 1e16), (1e308, 1e308), (1e-300, 1e300), (1e300, 0.5), (0.5, 1e300)),
    *((2, 1e12), (1e12, 2), (1e6, 1e6), (1e9, 1e9), (1e9, 1e100), (1e20, 3e20), (0.02, 1e8), (1e8, 1e8)),
)
LARGE = _floats(
    *((101, 1000), (1000, 101), (300, 300), (1001, 2e4), (2e4, 1001), (1.1e4, 1e6), (1e5, 1e5)),
    *((0.5, 1e4), (2, 1e4), (1e4, 2)),
)
TINY = _floats((0.01, 0.01), (0.005, 0.01), (0.0025, 0.0025), (0.002, 0.002), (0.001, 0.001), (0.001, 5), (5, 0.001))
"""Here gamma variates underflow, which is what most reports of wrong generators are about."""
DEFAULT = PAPER + MIRRORED + BOUNDARIES + LARGE + TINY

VECTORS = _floats(
    *((0.1, 0.1, 0.1), (0.1, 0.5, 0.9), (0.3, 0.8, 7.5), (1, 1, 1), (2, 3, 5), (25, 25, 0.1)),
    *((0.05, 0.05, 0.05, 8.5, 8.5), (0.1, 0.3, 0.5, 0.7, 0.9), (1.1, 3.3, 6.6, 11.1, 18.7), (0.9, 0.2, 0.4, 0.7)),
    (101, 1000, 5000),
)
EXTREME_VECTORS = _floats(
    (0.001, 0.001, 0.001), (0.01, 0.01, 0.01), (1e-300, 2e-300, 3e-300), (0.001, 2, 1e12), (1e16, 1e16, 1e16)
)
