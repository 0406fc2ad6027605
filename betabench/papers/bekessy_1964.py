"""Békéssy (1964), whose efficiency is the reciprocal of the uniforms that a variate takes."""

from betabench.analyse.claims.comparisons import beats
from betabench.analyse.claims.paper import Claim, Paper, Unit

_SOURCE = "bekessy-variants"
_SECTION_4 = beats(
    "Its first rejection method uses fewer uniforms than its second",
    "bekessy-rejection",
    "bekessy-double",
    source=_SOURCE,
)
_SECTION_5 = beats(
    "Its gamma method uses fewer uniforms than Jöhnk's at (4.5, 4.5)",
    "bekessy-gamma",
    "johnk",
    lambda a, b: a == b == 4.5,
    stated=130 / 15.1,
    source=_SOURCE,
)

PAPER = Paper(
    id="bekessy-1964",
    citation="Békéssy (1964)",
    reference="Békéssy, A. (1964). Remarks on beta distributed random numbers. Publications of the Mathematical "
    "Institute of the Hungarian Academy of Sciences.",
    place=3,
    claims=[Claim("rejection", "its two variants", [_SECTION_4]), Claim("gamma", "its gamma method", [_SECTION_5])],
    views=("compiled",),
    units={"efficiency": Unit(reciprocal=True)},
    not_measured=("its counts of multiplications", "the rows of its table that are illegible in our copy"),
    caveat="These are counts, which are the same in every language.",
)
