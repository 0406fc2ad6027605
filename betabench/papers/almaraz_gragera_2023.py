"""Almaraz Luengo and Gragera (2023), the main study. Its claims are from its sections 4 and 5."""

from betabench.analyse.claims.paper import Claim, Failure, MainStudy, Recommendation, Unit

_BUILT_IN, _NINIGL = "numpy", "pinv"
"""In R, rbeta and Runuran stand in for these."""
_OTHER_CODED = "select sort johnk bisection b2p ba bb bc bn bnm"
_CODED = f"{_OTHER_CODED} bs b2pe b4pe sw1 sw2"


def _one_or_more(a: float, b: float) -> bool:
    return a >= 1


def _above_one(a: float, b: float) -> bool:
    return a > 1


def _below_one(a: float, b: float) -> bool:
    return a < 1


_CLAIMS = [
    Claim("built-in-beats-coded", "The built-in beats every coded method", _BUILT_IN, _CODED),
    Claim("built-in-beats-b4pe", "The built-in beats B2PE, B4PE and BS", _BUILT_IN, "b2pe b4pe bs"),
    Claim("built-in-beats-switching", "The built-in beats SW1 and SW2", _BUILT_IN, "sw1 sw2"),
    Claim("built-in-beats-gamma", "The built-in beats the gamma ratio, α < 1", _BUILT_IN, "gamma", _below_one),
    Claim("built-in-beats-ninigl", "The built-in beats NINIGL, α < 1", _BUILT_IN, _NINIGL, _below_one),
    Claim(
        "ninigl-beats-built-in",
        "NINIGL beats the built-in and the gamma ratio, α ≥ 1",
        _NINIGL,
        f"gamma {_BUILT_IN}",
        _one_or_more,
    ),
    Claim(
        "b2pe-or-b4pe-is-best", "B2PE or B4PE is the best coded method, α > 1", "b2pe b4pe", _OTHER_CODED, _above_one
    ),
    Claim("b2pe-beats-ba", "B2PE beats BA in the paper's Table 7", "b2pe", "ba"),
    Claim("b4pe-beats-ba", "B4PE beats BA in the paper's Table 7", "b4pe", "ba"),
    Claim("switching-is-best", "SW1 or SW2 is the best coded method, α < 1", "sw1 sw2", _OTHER_CODED),
    Claim("gamma-beats-relational", "The gamma ratio beats SELECT, SORT and Jöhnk", "gamma", "select sort johnk"),
    Claim("select-beats-sort", "SELECT beats SORT, β ≤ 10", "select", "sort", lambda a, b: b <= 10),
    Claim("sort-beats-select", "SORT beats SELECT, β > 10", "sort", "select", lambda a, b: b > 10),
    Claim("sort-is-steadier", "SORT's time is steadier than SELECT's", "sort", "select", of_spreads=True),
    Claim("ninigl-beats-bisection", "NINIGL beats bisection", _NINIGL, "bisection"),
    Claim(
        "ninigl-slows-at-small-shapes",
        "NINIGL is faster at α = 0.9 than at α < 0.5",
        _NINIGL,
        _NINIGL,
        where=lambda a, b: a < 0.5,
        winners_at=lambda a, b: (0.9, b),
    ),
    Claim("ba-is-best-for-all-shapes", "BA is the best coded method that takes all shapes", "ba", "johnk bisection"),
    Claim("ba-beats-bb", "BA beats BB", "ba", "bb"),
    Claim("ba-beats-bc", "BA beats BC", "ba", "bc"),
    Claim("sw1-beats-ba", "SW1 beats BA", "sw1", "ba"),
    Claim("sw2-beats-ba", "SW2 beats BA", "sw2", "ba"),
    Claim(
        "switching-needs-fewer-trials", "SW1 or SW2 needs fewer trials than BA", "sw1 sw2", "ba", experiment="table04"
    ),
    Claim(
        "sw2-gains-from-skew",
        "SW2 is faster at (α, 0.9) than at (α, α)",
        "sw2",
        "sw2",
        where=lambda a, b: a == b < 0.9,
        winners_at=lambda a, b: (a, 0.9),
    ),
    Claim(
        "b2p-suffers-from-skew",
        "B2P is faster at (α, α) than at (α, 100)",
        "b2p",
        "b2p",
        where=lambda a, b: a < b == 100,
        winners_at=lambda a, b: (a, a),
    ),
    Claim("b2pe-beats-b2p", "B2PE beats B2P", "b2pe", "b2p"),
    Claim("b2pe-is-steadier", "B2PE's time is steadier than B2P's", "b2pe", "b2p", of_spreads=True),
    Claim("b4pe-beats-b2pe", "B4PE beats B2PE", "b4pe", "b2pe"),
    Claim("bn-beats-bnm", "BN beats BNM", "bn", "bnm"),
    Claim("bs-beats-b4pe", "BS beats B2PE and B4PE at equal shapes", "bs", "b2pe b4pe", _above_one),
    Claim("b4pe-beats-bn", "B2PE or B4PE beats BN", "b2pe b4pe", "bn"),
]

_MAIN_RATIOS = [
    Claim("coded-over-built-in", "Best coded method ÷ built-in", _BUILT_IN, _CODED),
    Claim("built-in-over-ninigl", "Built-in ÷ NINIGL, shapes of 1 and more", _NINIGL, _BUILT_IN, _one_or_more),
    Claim("ninigl-over-built-in", "NINIGL ÷ built-in, a shape below 1", _BUILT_IN, _NINIGL, _below_one),
    Claim("ba-over-switching", "BA ÷ SW1 or SW2, a shape below 1", "sw1 sw2", "ba"),
    Claim("ba-over-b4pe", "BA ÷ B4PE, shapes of 1 and more", "b4pe", "ba"),
]

_RECOMMENDATIONS = (
    Recommendation("1a. Use R's rbeta: it beats any coded method.", "built-in-beats-coded"),
    Recommendation("1b. Use it above all with a shape below 1, where it beats NINIGL too.", "built-in-beats-ninigl"),
    Recommendation("2. With both shapes above 1, NINIGL stands out, even beside rbeta.", "ninigl-beats-built-in"),
    Recommendation("3. To code a method for shapes above 1, take B4PE or B2PE.", "b2pe-or-b4pe-is-best"),
    Recommendation("4. To code one for a shape below 1, take SW1 or SW2.", "switching-is-best"),
    Recommendation("5. To code one for all shapes, take BA, and not Jöhnk or bisection.", "ba-is-best-for-all-shapes"),
)

PAPER = MainStudy(
    id="almaraz-gragera-2023",
    citation="Almaraz Luengo and Gragera (2023)",
    reference="Almaraz Luengo, E. and Gragera, C. (2023). Critical analysis of beta random variable generation "
    "methods. Mathematics 11(24), 4893.",
    doi="10.3390/math11244893",
    place=0,
    claims=_CLAIMS,
    views=("r", "python", "compiled"),
    units={"ms_per_10000": Unit("measured in R on a Core i5-7200U")},
    size=10_000,
    own_view="r",
    built_in=_BUILT_IN,
    coded_methods=tuple(_CODED.split()),
    close_methods=("b2pe", "b4pe", "ba", "bb", "bc", "bn", "bnm", "bs", "sw1", "sw2"),
    main_ratios=_MAIN_RATIOS,
    recommendations=_RECOMMENDATIONS,
    failures=(Failure("NINIGL fails with both shapes below 0.5", _NINIGL, lambda a, b: b < 0.5),),
)
