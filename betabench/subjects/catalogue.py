"""Every subject by name."""

import functools
import re

from betabench.errors import InputError, nearest
from betabench.subjects.base import Subject
from betabench.subjects.library import LibrarySubject
from betabench.subjects.r import RSubject
from betabench.subjects.user import UserSubject
from betadraw import _registry

PEERS: dict[str, Subject] = {peer.name: peer for peer in [RSubject("r", "R rbeta", "stats")]}


def names() -> list[str]:
    return list(dict.fromkeys([*_registry._LOCATIONS, *PEERS]))


@functools.cache
def subject(name: str) -> Subject:
    if ":" in name:
        if not re.fullmatch(r"\w+(\.\w+)*:\w+", name):
            raise InputError(f"{name!r} is not of the form module:function")
        return UserSubject(name)
    key = _registry.canonical(name)
    if key not in names():
        raise InputError(f"unknown method {name!r}; the nearest valid spelling is {nearest(key, names())!r}")
    return PEERS.get(key) or LibrarySubject(_registry.find(key))


def peer_versions(used: list[str]) -> dict[str, str]:
    return {name: version for name in used if (version := subject(name).version())}
