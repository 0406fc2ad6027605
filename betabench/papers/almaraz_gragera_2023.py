"""Almaraz Luengo and Gragera (2023), the main study. Its claims are from its section 4."""

from betabench.analyse.claims.comparisons import beats, slower_at, steadier
from betabench.analyse.claims.paper import Claim, Departure, MainStudy, Unit
from betabench.analyse.claims.rules import CountingRule, NamingRule

_BUILT_IN = "numpy r"
"""A view holds one of them: rbeta in R, and NumPy's in the others."""
_OTHER_CODED = "select sort johnk bisection b2p ba bb bc bn bnm"


def _above_one(a: float, b: float) -> bool:
    return a >= 1


def _below_one(a: float, b: float) -> bool:
    return a < 1


def _at_nine_tenths(a: float, b: float) -> tuple[float, float] | None:
    return (0.9, b) if a < 0.5 else None


def _at_equal_shapes(a: float, b: float) -> tuple[float, float] | None:
    return (a, a) if a < b == 100 else None


def _at_greatest_skew(a: float, b: float) -> tuple[float, float] | None:
    return (a, 0.9) if a == b < 0.9 else None


_NINIGL_LEADS = beats("Our NINIGL beats gamma and the built-in, α ≥ 1", "pinv", f"gamma {_BUILT_IN}", _above_one)
_NINIGL_TRAILS = beats("The built-in beats our NINIGL for α < 1", _BUILT_IN, "pinv", _below_one)
_NINIGL_VARIES = steadier("Bisection's time is steadier than our NINIGL's", "bisection", "pinv")
_NINIGL_SLOWS = slower_at("Our NINIGL is slower at α < 0.5 than at 0.9", "pinv", _at_nine_tenths)

_CLAIMS = [
    Claim(
        "gamma-ratio",
        "the lead of the gamma ratio",
        [beats("The gamma ratio beats SELECT, SORT and Jöhnk", "gamma", "select sort johnk", at_least=10)],
    ),
    Claim(
        "order-statistics",
        "SELECT against SORT",
        [
            beats("SELECT beats SORT up to shapes of 10", "select", "sort", lambda a, b: b <= 10),
            beats("SORT beats SELECT with a shape above 10", "sort", "select", lambda a, b: b > 10),
            steadier("SORT's time is steadier than SELECT's", "sort", "select"),
        ],
    ),
    Claim(
        "inversion",
        "NINIGL against bisection",
        [
            beats("Our NINIGL beats bisection", "pinv", "bisection"),
            _NINIGL_VARIES,
            _NINIGL_SLOWS,
            steadier(
                "Bisection's time is steadier than Runuran's",
                "bisection",
                "runuran",
                needs="Runuran",
                repeats=_NINIGL_VARIES,
            ),
            slower_at(
                "Runuran is slower at α < 0.5 than at 0.9",
                "runuran",
                _at_nine_tenths,
                needs="Runuran",
                repeats=_NINIGL_SLOWS,
            ),
        ],
    ),
    Claim("cheng", "Cheng's three methods", [beats("BA beats BB", "ba", "bb"), beats("BA beats BC", "ba", "bc")]),
    Claim(
        "switching",
        "the switching methods",
        [
            beats("SW1 beats BA", "sw1", "ba"),
            beats("SW2 beats BA", "sw2", "ba"),
            beats("SW1 or SW2 needs fewer trials than BA", "sw1 sw2", "ba", source="table04"),
            slower_at("SW2 is faster at (α, 0.9) than at (α, α)", "sw2", _at_greatest_skew),
        ],
    ),
    Claim(
        "schmeiser",
        "B2P and its refinements",
        [
            slower_at("B2P is slower at (α, 100) than at (α, α)", "b2p", _at_equal_shapes),
            beats("B2PE beats B2P", "b2pe", "b2p"),
            steadier("B2PE's time is steadier than B2P's", "b2pe", "b2p"),
            beats("B4PE beats B2PE", "b4pe", "b2pe"),
        ],
    ),
    Claim(
        "normal-hats",
        "the methods with a normal hat",
        [
            beats("BN beats BNM", "bn", "bnm"),
            beats("BS beats B2PE and B4PE at equal shapes", "bs", "b2pe b4pe", lambda a, b: a > 1),
            beats("B2PE or B4PE beats BN", "b2pe b4pe", "bn"),
        ],
    ),
    Claim(
        "built-in",
        "the lead of the built-in",
        [
            beats("The built-in beats B2PE, B4PE and BS", _BUILT_IN, "b2pe b4pe bs"),
            beats("The built-in beats SW1 and SW2", _BUILT_IN, "sw1 sw2", at_least=20),
        ],
    ),
    Claim(
        "library-methods",
        "the three library methods",
        [
            _NINIGL_LEADS,
            _NINIGL_TRAILS,
            beats("The built-in beats gamma for α < 1", _BUILT_IN, "gamma", _below_one),
            beats(
                "Runuran beats gamma and the built-in for α ≥ 1",
                "runuran",
                f"gamma {_BUILT_IN}",
                _above_one,
                needs="Runuran",
                repeats=_NINIGL_LEADS,
            ),
            beats(
                "The built-in beats Runuran for α < 1",
                _BUILT_IN,
                "runuran",
                _below_one,
                needs="Runuran",
                repeats=_NINIGL_TRAILS,
            ),
        ],
    ),
    Claim(
        "advice",
        "its closing advice",
        [
            beats("B2PE beats BA", "b2pe", "ba", inferred=True),
            beats("B4PE beats BA", "b4pe", "ba", inferred=True),
            beats("B2PE or B4PE is the best coded method for α ≥ 1", "b2pe b4pe", _OTHER_CODED),
            beats("SW1 or SW2 is the best coded method for α < 1", "sw1 sw2", _OTHER_CODED),
            beats("BA beats Jöhnk and bisection, which take all shapes", "ba", "johnk bisection"),
        ],
    ),
]

_DEPARTURES = (
    Departure("R code", "the authors' own, on request", "written from its printed steps", "large; see the styles of R"),
    Departure("misprinted steps", "unknown whether its code has them", "corrected", "slight on time"),
    Departure("counting trials", "not stated", "one addition in each trial", "slight, and alike for all"),
    Departure("version of R", "not stated; it cites R of 2021", "as each run records", "see the styles of R"),
    Departure("byte code", "not stated; R compiles by default", "compiled before timing", "see the styles of R"),
    Departure("machine", "a laptop with a Core i5-7200U", "as each run records", "see Machines"),
    Departure("operating system", "not stated", "as each run records", "unknown; maths libraries differ"),
    Departure(
        "a time", "the mean of 5 samples of 10,000", "quiet timings in fresh processes", "ours omit disturbances"
    ),
    Departure("sample size", "whole samples", "a set-up and short slices, scaled up", "none if cost is linear"),
    Departure("garbage collection", "inside its times", "a measured share, added to R's loops", "alike for all loops"),
    Departure("intervals", "none", "95%, from between processes", "its effects carry unknown noise"),
    Departure("NINIGL", "Runuran", "our own, compiled by Numba, on NumPy's uniforms", "decides claims 3 and 9"),
    Departure("bisection", "tolerance not stated", "a relative error of 1e-10 in probability", "the size of 3a"),
    Departure("SELECT", "Floyd and Rivest's", "the same, exchanging in line", "claims 2 and 10; see the styles of R"),
    Departure("BB at α = 1, BS at 1.001", "timed", "left out, as outside their domains", "left out of its effects too"),
    Departure("BNM at 1.001", "no value", "timed", "left out of our effect too"),
    Departure(
        "very slow cells", "marked as excessive", "left out past a budget of trials", "Jöhnk only, where it loses"
    ),
    Departure("correctness", "no test reported", "each cell tested before it is timed", "none on time"),
    Departure("outside R", "not studied", "NumPy's generator stands in for rbeta", "no verdict on the paper"),
)

_RULES = (
    NamingRule("SW1 or SW2 with a shape below 1, and else B4PE", lambda a, b: ("sw1", "sw2") if a < 1 else ("b4pe",)),
    NamingRule("The same, with BS at equal shapes", lambda a, b: ("sw1", "sw2") if a < 1 else ("bs", "b4pe")),
    CountingRule("The fewest random numbers", ("uniform", "normal", "exponential")),
)

PAPER = MainStudy(
    id="almaraz-gragera-2023",
    citation="Almaraz Luengo and Gragera (2023)",
    reference="Almaraz Luengo, E. and Gragera, C. (2023). Critical analysis of beta random variable generation "
    "methods. Mathematics 11(24), 4893.",
    doi="10.3390/math11244893",
    claims=_CLAIMS,
    lead="10c",
    recommendations={
        "prefer the built-in generator to the coded methods": ("8a", "8b"),
        "prefer it to the gamma ratio with a shape below 1": ("9c",),
        "take NINIGL for shapes of 1 and more": ("9a",),
        "code SW1 or SW2 for a shape below 1": ("10d",),
        "code B2PE or B4PE for shapes above 1": ("10c",),
        "code BA as one method for all shapes": ("10e",),
    },
    advice={
        "8b": "In R, use rbeta. With a shape below 1 it is {effect} times as fast as SW1 and SW2.",
        "9c": "It is {effect} times as fast as the gamma ratio there.",
        "9a": "For larger shapes, at 10,000 draws, NINIGL can be faster still.",
    },
    departures=_DEPARTURES,
    size=10_000,
    own_view="r",
    close_methods=("b2pe", "b4pe", "ba", "bb", "bc", "bn", "bnm", "bs", "sw1", "sw2"),
    library_methods=("gamma", "pinv", "runuran", "numpy", "r"),
    contested=lambda a, b: a >= 1,
    contested_words="both shapes are at least 1",
    rules=_RULES,
    units={"ms_per_10000": Unit("measured in R on a Core i5-7200U")},
    not_measured=(
        "that NINIGL fails with both shapes below 0.5, since ours refuses there by design",
        "how simple each method is to program",
    ),
    words={
        "methods": "The gamma ratio is X / (X + Y), for two gamma variates. SELECT and SORT take order statistics, and "
        "NINIGL inverts numerically: ours is compiled, and the paper's was Runuran's. "
        "BA, BB and BC are Cheng's rejection methods; BN and BS are Ahrens and Dieter's; "
        "SW1 and SW2 are Atkinson and Whittaker's; and B2P, BNM, B2PE and B4PE are Schmeiser's, with Shalaby or Babu. "
        "The built-in is R's rbeta, or else NumPy's. A coded method is one that is coded from its printed steps.",
        "stand_ins": "The built-in generator is rbeta in R, and NumPy's in the other views. NINIGL is always ours, "
        "compiled. The paper ran Runuran's, which is shown for reference where it was installed.",
        "lead": "The paper advises coding B2PE or B4PE for shapes above 1.",
        "caveat": "We lack the authors' code, so a disagreement may lie in how the R is written, and does not show "
        "that their times are wrong.",
    },
)
