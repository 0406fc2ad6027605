"""Every algorithm by name. Its file is imported when it is first used."""

import difflib
import functools
import importlib

from betadraw._algorithm import Algorithm

__untimed__ = ("_LOCATIONS",)
"""So that adding a method changes no other's digest."""

_LOCATIONS = {
    "auto": "_auto.method:AUTO",
    "numpy": "_methods.relational.builtin:NUMPY",
    "gamma": "_methods.relational.builtin:GAMMA",
    "gamma-log": "_methods.relational.gamma_log:GAMMA_LOG",
    "select": "_methods.relational.order_statistics:SELECT",
    "sort": "_methods.relational.order_statistics:SORT",
    "composition": "_methods.relational.composition:COMPOSITION",
    "kennedy": "_methods.relational.kennedy:KENNEDY",
    "inverse": "_methods.inversion.closed_form:INVERSE",
    "bisection": "_methods.inversion.root_finding:BISECTION",
    "newton": "_methods.inversion.root_finding:NEWTON",
    "halley": "_methods.inversion.root_finding:HALLEY",
    "pinv": "_methods.inversion.ninigl:PINV",
    "hinv": "_methods.inversion.unuran:HINV",
    "rejection": "_methods.rejection.constant_hat:REJECTION",
    "squeeze": "_methods.rejection.constant_hat:SQUEEZE",
    "johnk": "_methods.rejection.johnk:JOHNK",
    "forsythe": "_methods.rejection.forsythe:FORSYTHE",
    "bn": "_methods.rejection.ahrens_dieter:BN",
    "bs": "_methods.rejection.ahrens_dieter:BS",
    "sw1": "_methods.rejection.atkinson_whittaker:SW1",
    "sw2": "_methods.rejection.atkinson_whittaker:SW2",
    "whittaker": "_methods.rejection.atkinson_whittaker:WHITTAKER",
    "ba": "_methods.rejection.cheng:BA",
    "bb": "_methods.rejection.cheng:BB",
    "bc": "_methods.rejection.cheng:BC",
    "bnm": "_methods.rejection.schmeiser_shalaby:BNM",
    "b2p": "_methods.rejection.schmeiser_shalaby:B2P",
    "b4p": "_methods.rejection.schmeiser_shalaby:B4P",
    "b2pe": "_methods.rejection.schmeiser_babu:B2PE",
    "b4pe": "_methods.rejection.schmeiser_babu:B4PE",
    "b00": "_methods.rejection.sakasegawa:B00",
    "b01": "_methods.rejection.sakasegawa:B01",
    "bprs": "_methods.rejection.zechner_stadlober:BPRS",
    "hung": "_methods.rejection.hung:HUNG",
    "bankovi": "_methods.root_free.bankovi:BANKOVI",
    "bekessy-johnk": "_methods.root_free.bekessy:BEKESSY_JOHNK",
    "bekessy-rejection": "_methods.root_free.bekessy:BEKESSY_REJECTION",
    "bekessy-double": "_methods.root_free.bekessy:BEKESSY_DOUBLE",
    "bekessy-gamma": "_methods.root_free.bekessy:BEKESSY_GAMMA",
}
_SPELLINGS = {"ninigl": "pinv", "rbeta": "numpy", "mk": "kennedy"}
_ACCENTS = str.maketrans("öéá–", "oea-", "\u0301\u0308")


def canonical(name: str) -> str:
    """The registry's spelling of a name, given any letter case or the papers' spelling."""
    plain = name.strip().lower().translate(_ACCENTS)
    return _SPELLINGS.get(plain, plain)


@functools.cache
def _load(name: str) -> Algorithm:
    module, _, attribute = location(name).partition(":")
    algorithm: Algorithm = getattr(importlib.import_module(module), attribute)
    return algorithm


def find(name: str) -> Algorithm:
    if not isinstance(name, str):
        raise TypeError(f"method must be a name, not {name!r}")
    key = name if name in _LOCATIONS else canonical(name)
    if key not in _LOCATIONS:
        nearest = difflib.get_close_matches(key, _LOCATIONS, n=1, cutoff=0)[0]
        raise ValueError(f"unknown method {name!r}; the nearest is {nearest!r}, and betadraw.methods() lists them all")
    return _load(key)


def names() -> list[str]:
    return list(_LOCATIONS)


def location(name: str) -> str:
    """Where an algorithm is declared, as module:name."""
    return f"betadraw.{_LOCATIONS[name]}"
