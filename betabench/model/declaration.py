"""What a shipped experiment declares about its place in the report. Each field is a key of its TOML file."""

from typing import Literal

import msgspec


class Call(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The kind of call that an experiment times, as the page of libraries shows it."""

    title: str
    """With "{size}" in it, each size is a kind of call of its own."""
    place: int = 99
    """Its position in that page's summary."""
    caveat: str = ""
    """Nothing reads it. Experiment files of release 0.2 have it."""
    headline: bool = False
    """Whether it leads the page."""
    stands_in: bool = False
    """Whether it counts only where no other call has its title."""
    in_summary: bool = True
    """Nothing reads it. Experiment files of release 0.3 have it."""


class Declaration(msgspec.Struct, frozen=True):
    """An experiment's place in the report. A user's own experiment gets a page of its own, whatever this says."""

    paper: str = ""
    """The id of its paper under betabench/papers."""
    page: Literal["tables", "parts", "peers", "cpus", "studies"] = "studies"
    groups: tuple[str, ...] = ()
    """The groups that run it, besides the one that its name begins with. `make bench` runs "default"."""
    short_title: str = ""
    """Its name in a page's list of contents, if that is not its title."""
    style: bool = False
    """Whether it holds a paper's methods in one style of R, under which the verdicts are given again."""
    ratios: tuple[tuple[str, str], ...] = ()
    """Pairs of methods, the paper's slower one first, whose printed ratio is sought under each style."""
    call: Call | None = None
    whole_process: bool = False
    """Whether its run also times a short script with NumPy and with betadraw, each in fresh processes."""
    # Nothing reads these. Experiment files of release 0.2 have them.
    all_winners: bool = False
    findings: tuple[dict[str, str], ...] = ()
