"""Matplotlib's SVG at about half the size, and with the same look."""

import re

_TAG = re.compile(r"<[^>]*>")
_IDLE = re.compile(r' id="[a-zA-Z][\w.]*_\d+"| transform="rotate\(-0 [^)]*\)"')
"""Matplotlib's names for groups, which nothing refers to, and turns by no angle."""
_COORDINATES = re.compile(r' [dxy]="[^"]*"')
_FINE_DIGITS = re.compile(r"(\.\d\d)\d+")


def _short_coordinates(found: re.Match[str]) -> str:
    return " " + re.sub(r" ?([MLCQz]) ?", r"\1", " ".join(_FINE_DIGITS.sub(r"\1", found[0]).split()))


def _short_tag(found: re.Match[str]) -> str:
    return _COORDINATES.sub(_short_coordinates, _IDLE.sub("", found[0])).replace(": ", ":").replace("; ", ";")


def compact(svg: str) -> str:
    """The text between tags stays as it is."""
    return _TAG.sub(_short_tag, re.sub(r">\n *<", "><", svg[svg.index("<svg") :])).replace("<g/>", "")
