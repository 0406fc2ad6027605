"""What a shipped experiment declares about its place in the report. docs/experiments.md describes the keys."""

from typing import Literal

import msgspec


class Call(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    """With "{size}" in it, each size is a kind of call of its own."""
    place: int = 99
    caveat: str = ""
    """Nothing reads it. Experiment files of release 0.2 have it."""
    headline: bool = False
    stands_in: bool = False
    in_summary: bool = True


class Declaration(msgspec.Struct, frozen=True):
    paper: str = ""
    page: Literal["tables", "parts", "peers", "studies"] = "studies"
    groups: tuple[str, ...] = ()
    short_title: str = ""
    style: bool = False
    ratios: tuple[tuple[str, str], ...] = ()
    call: Call | None = None
    whole_process: bool = False
    # Nothing reads these. Experiment files of release 0.2 have them.
    all_winners: bool = False
    findings: tuple[dict[str, str], ...] = ()
