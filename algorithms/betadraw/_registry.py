"""Every method by name. A method's file is imported when the method is first used."""

import difflib
import functools
import importlib

from betadraw._method import Method

_LOCATIONS = {
    "numpy": "relational.builtin:NUMPY",
    "gamma": "relational.builtin:GAMMA",
    "select": "relational.order_statistics:SELECT",
    "sort": "relational.order_statistics:SORT",
    "bisection": "inversion.root_finding:BISECTION",
    "pinv": "inversion.unuran:PINV",
    "johnk": "rejection.johnk:JOHNK",
    "bn": "rejection.ahrens_dieter:BN",
    "bs": "rejection.ahrens_dieter:BS",
    "sw1": "rejection.atkinson_whittaker:SW1",
    "sw2": "rejection.atkinson_whittaker:SW2",
    "ba": "rejection.cheng:BA",
    "bb": "rejection.cheng:BB",
    "bc": "rejection.cheng:BC",
    "bnm": "rejection.schmeiser_shalaby:BNM",
    "b2p": "rejection.schmeiser_shalaby:B2P",
    "b2pe": "rejection.schmeiser_babu:B2PE",
    "b4pe": "rejection.schmeiser_babu:B4PE",
}
_SPELLINGS = {"ninigl": "pinv", "rbeta": "numpy", "mk": "kennedy"}
_ACCENTS = str.maketrans("öéá", "oea", "\u0301\u0308")


def canonical(name: str) -> str:
    """The registry's spelling of a name, given any letter case or the papers' spelling."""
    plain = name.strip().lower().translate(_ACCENTS)
    return _SPELLINGS.get(plain, plain)


@functools.cache
def _load(name: str) -> Method:
    module, _, attribute = _LOCATIONS[name].partition(":")
    method: Method = getattr(importlib.import_module(f"betadraw._methods.{module}"), attribute)
    return method


def find(name: str) -> Method:
    if not isinstance(name, str):
        raise TypeError(f"method must be a name, not {name!r}")
    key = name if name in _LOCATIONS else canonical(name)
    if key not in _LOCATIONS:
        nearest = difflib.get_close_matches(key, _LOCATIONS, n=1, cutoff=0)[0]
        raise ValueError(f"unknown method {name!r}; the nearest is {nearest!r}, and betadraw.methods() lists them all")
    return _load(key)


def methods() -> dict[str, Method]:
    """Every method, by name.

    Examples
    --------
    >>> import betadraw
    >>> johnk = betadraw.methods()["johnk"]
    >>> round(johnk.expected_trials(5, 5)), johnk.supports(50, 100)
    (252, False)
    """
    return {name: _load(name) for name in _LOCATIONS}
