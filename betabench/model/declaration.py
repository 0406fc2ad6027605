"""What a shipped experiment declares about its place in the report. docs/experiments.md describes the keys."""

from typing import Literal

import msgspec


class Call(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    place: int = 99
    caveat: str = ""
    """A sentence to stand beside the headline, with {} for how many times as fast the default is in this call."""
    headline: bool = False
    stands_in: bool = False
    in_summary: bool = True


class Finding(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    slower: str
    faster: str
    text: str


class Declaration(msgspec.Struct, frozen=True):
    paper: str = ""
    page: Literal["tables", "parts", "peers", "studies"] = "studies"
    groups: tuple[str, ...] = ()
    short_title: str = ""
    all_winners: bool = False
    style: bool = False
    ratios: tuple[tuple[str, str], ...] = ()
    call: Call | None = None
    findings: tuple[Finding, ...] = ()
