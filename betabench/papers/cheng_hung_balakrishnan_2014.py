"""Cheng, Hung and Balakrishnan (2014), the paper of the R package rBeta2009."""

from betabench.analyse.replication.paper import Paper, Unit

_CONVERTED, _NANOSECONDS = "converted to ns from seconds for 3 million draws, in 64-bit R on", 1e9 / 3e6

PAPER = Paper(
    id="cheng-hung-balakrishnan-2014",
    citation="the rBeta2009 package (Cheng, Hung and Balakrishnan, 2014)",
    place=2,
    units={
        "s_per_3e6_ubuntu": Unit(f"{_CONVERTED} a Core i7-3520M under Ubuntu", _NANOSECONDS),
        "s_per_3e6_windows": Unit(f"{_CONVERTED} an Athlon II under Windows", _NANOSECONDS),
    },
)
