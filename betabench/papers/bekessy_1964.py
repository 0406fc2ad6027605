"""Békéssy (1964), whose efficiency is the reciprocal of the uniforms that a variate takes."""

from betabench.analyse.claims.paper import Claim, Paper, Unit

_CLAIMS = [
    Claim(
        "bekessy-first-beats-second",
        "Its first rejection method uses fewer uniforms than its second",
        "bekessy-rejection",
        "bekessy-double",
        experiment="bekessy-variants",
    ),
    Claim(
        "bekessy-gamma-beats-johnk",
        "Its gamma method uses fewer uniforms than Jöhnk's first at (4.5, 4.5)",
        "bekessy-gamma",
        "johnk-first",
        where=lambda a, b: a == b == 4.5,
        stated=130 / 15.1,
        experiment="bekessy-variants",
    ),
]

PAPER = Paper(
    id="bekessy-1964",
    citation="Békéssy (1964)",
    reference="Békéssy, A. (1964). Remarks on beta distributed random numbers. Publications of the Mathematical "
    "Institute of the Hungarian Academy of Sciences.",
    place=3,
    claims=_CLAIMS,
    views=("compiled",),
    units={"efficiency": Unit(reciprocal=True)},
    caveat="These are counts, which are the same in every language.",
)
