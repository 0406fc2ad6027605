"""Cheng, Hung and Balakrishnan (2014), the paper of the R package rBeta2009."""

from betabench.analyse.claims.paper import Claim, Paper, Unit

_CONVERTED, _NANOSECONDS = "converted to ns from seconds for 3 million draws, in 64-bit R on", 1e9 / 3e6

_CLAIMS = [
    Claim(
        "exp-log-beats-pow",
        "exp(b log a) beats pow in a 64-bit build",
        "hung-exp-log",
        "hung-pow",
        experiment="rbeta2009-table1",
    ),
    Claim("rbeta2009-beats-rbeta", "rBeta2009 beats R's rbeta", "rbeta2009", "r", experiment="rbeta2009-table3"),
    *(
        Claim(
            f"rbeta2009-beats-mcmcpack-at-{width}",
            f"rBeta2009 beats MCMCpack at Dirichlet vectors of {width}",
            "dirichlet-rbeta2009",
            "dirichlet-mcmcpack",
            experiment=experiment,
        )
        for width, experiment in (("three", "rbeta2009-table4"), ("five", "rbeta2009-table5"))
    ),
]

PAPER = Paper(
    id="cheng-hung-balakrishnan-2014",
    citation="Cheng, Hung and Balakrishnan (2014)",
    reference="Cheng, C.-W., Hung, Y.-C. and Balakrishnan, N. (2014). Generating beta random numbers and Dirichlet "
    "random vectors in R: the package rBeta2009. Computational Statistics & Data Analysis.",
    place=2,
    claims=_CLAIMS,
    views=("compiled",),
    caveat="The powers are timed in our own compiled code. The other claims time the R packages themselves.",
    units={
        "s_per_3e6_ubuntu": Unit(f"{_CONVERTED} a Core i7-3520M under Ubuntu", _NANOSECONDS),
        "s_per_3e6_windows": Unit(f"{_CONVERTED} an Athlon II under Windows", _NANOSECONDS),
    },
)
