"""Almaraz Luengo and Gragera (2023), the main study. Its claims are from its section 4."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from betabench.analyse.grid import Grid
from betabench.analyse.replication.claims import faster, flat, grows
from betabench.analyse.replication.paper import Claim, Evidence, MainStudy, Part, Unit
from betabench.model.status import Status

BUILT_IN = "numpy|r"
"""A grid holds one of them: rbeta in the view of R, and NumPy's in the others."""
_ORIGINAL_NINIGL = ("runuran", "unuran", "scipy-pinv")


def _ninigl_fails(grid: Grid) -> Iterator[Evidence]:
    """Ours refuses there by design, so only the original can bear witness."""
    for shapes, row in grid.items():
        tried = [row[name] for name in _ORIGINAL_NINIGL if name in row]
        if "pinv" in row and row["pinv"].result.cell.engine == "library":  # SciPy's, in an earlier release's run
            tried.append(row["pinv"])
        tried = [each for each in tried if each.result.status is not Status.NOT_INSTALLED]
        if tried and max(shapes) < 0.5:
            yield Evidence(tried[0], -1 if tried[0].result.ok else 1)


def _named(label: str) -> tuple[str, str]:
    return label, label.lower()


BA, BB, BC, BN, BNM, BS, SW1, SW2 = map(_named, ("BA", "BB", "BC", "BN", "BNM", "BS", "SW1", "SW2"))
B2P, B2PE, B4PE, SORT, SELECT, BISECTION = map(_named, ("B2P", "B2PE", "B4PE", "SORT", "SELECT", "Bisection"))
_GAMMA, _NINIGL, _OUR_NINIGL = ("the gamma ratio", "gamma"), ("NINIGL", "runuran|pinv"), ("our NINIGL", "pinv")
_BUILT_IN, _SWITCHING = ("the built-in", BUILT_IN), ("SW1 or SW2", "sw1 sw2")
_TWO_OR_FOUR = "the better of B2PE and B4PE", "b2pe b4pe"
_TABLE_9: dict[str, Any] = {"where": lambda a, b: a >= 1, "when": "for α ≥ 1"}
_TABLE_10: dict[str, Any] = {"where": lambda a, b: a < 1, "when": "for α < 1"}
_OTHER_HAND_WRITTEN = "select sort johnk bisection b2p ba bb bc bn bnm"

_CLAIMS = [
    Claim(
        "gamma-ratio",
        "The gamma ratio is at least 10 times faster than the best of SELECT, SORT and Jöhnk's method.",
        [faster(_GAMMA, ("the best of the three", "select sort johnk"), 10)],
    ),
    Claim(
        "order-statistics",
        "SORT's time hardly depends on the shapes, and SELECT beats it only up to shapes of about 10.",
        [
            faster(SELECT, SORT, where=lambda a, b: b <= 10, when="up to shapes of 10"),
            faster(SORT, SELECT, where=lambda a, b: b > 10, when="with a shape above 10"),
            flat(SORT),
        ],
    ),
    Claim(
        "inversion",
        "Bisection is equally slow at all shapes. NINIGL slows with one shape below 0.5, and fails with both.",
        [
            faster(_NINIGL, ("bisection", "bisection"), 10),
            flat(BISECTION),
            grows(_NINIGL, "at α < 0.5", "at α = 0.9", lambda a, b: (0.9, b) if a < 0.5 else None),
            Part("The original NINIGL fails with both shapes below 0.5", _ninigl_fails),
        ],
    ),
    Claim("cheng", "BA is faster than BB and BC everywhere.", [faster(BA, BB), faster(BA, BC)]),
    Claim("switching", "SW1 and SW2 are faster than BA wherever they apply.", [faster(SW1, BA), faster(SW2, BA)]),
    Claim(
        "schmeiser",
        "B2P slows as a shape grows, B2PE does not, and B4PE is faster than B2PE.",
        [
            faster(B4PE, B2PE),
            grows(B2P, "at (α, 100)", "at (α, α)", lambda a, b: (a, a) if b == 100 and a < b else None),
            flat(B2PE),
        ],
    ),
    Claim(
        "normal-hats",
        "BN is faster than BNM, and BS beats B2PE and B4PE when the shapes are equal.",
        [
            faster(BN, BNM),
            faster(BS, _TWO_OR_FOUR),
        ],
    ),
    Claim(
        "built-in",
        "The built-in generator is at least 20 times faster than B2PE, B4PE, BS, SW1 and SW2.",
        [
            faster(_BUILT_IN, ("the best of B2PE, B4PE and BS", "b2pe b4pe bs"), 20),
            faster(_BUILT_IN, _SWITCHING, 20),
        ],
    ),
    Claim(
        "library-methods",
        "Of the three library methods, NINIGL is in general the fastest for α ≥ 1, and the built-in for α < 1.",
        [
            faster(_NINIGL, ("the better of the other two", f"gamma {BUILT_IN}"), **_TABLE_9),
            faster(_BUILT_IN, ("the better of the other two", "gamma runuran|pinv"), **_TABLE_10),
            replace(
                faster(_OUR_NINIGL, ("the better of the other two", f"gamma {BUILT_IN}"), **_TABLE_9), counts=False
            ),
            replace(faster(_BUILT_IN, _OUR_NINIGL, **_TABLE_10), counts=False),
        ],
    ),
    Claim(
        "advice",
        "To write one yourself, take B4PE or B2PE above 1, SW1 or SW2 with a shape below 1, and BA for all shapes.",
        [
            faster(_TWO_OR_FOUR, ("the best other method", _OTHER_HAND_WRITTEN), **_TABLE_9),
            faster(_SWITCHING, ("the best other method", _OTHER_HAND_WRITTEN)),
            faster(BA, ("the other methods that take all shapes", "johnk bisection")),
        ],
    ),
]

PAPER = MainStudy(
    id="almaraz-gragera-2023",
    citation="Almaraz Luengo and Gragera (2023, Mathematics 11, 4893)",
    claims=_CLAIMS,
    size=10_000,
    own_view="r",
    close_methods=("b2pe", "b4pe", "ba", "bb", "bc", "bn", "bnm", "bs", "sw1", "sw2"),
    library_methods=("gamma", "pinv", "runuran", "numpy", "r"),
    units={"ms_per_10000": Unit("measured in R on a Core i5-7200U")},
    words={
        "methods": "The gamma ratio is X / (X + Y), for two gamma variates. SELECT and SORT take order statistics, and "
        "NINIGL inverts numerically. BA, BB and BC are Cheng's rejection methods; BN and BS are Ahrens and Dieter's; "
        "SW1 and SW2 are Atkinson and Whittaker's; and B2P, BNM, B2PE and B4PE are Schmeiser's, with Shalaby or Babu. "
        "The built-in is R's rbeta, or else NumPy's.",
        "stand_ins": "The built-in generator is rbeta in R, and NumPy's in the other views. In R, NINIGL is Runuran's, "
        "which the paper ran, if that is installed. Everywhere else it is ours, compiled.",
    },
)
