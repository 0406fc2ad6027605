"""Every algorithm by name. Its file is imported when it is first used."""

import difflib
import functools
import importlib
import re
from pathlib import Path

from betadraw._algorithm import Algorithm

_DECLARATION = re.compile(r'^([A-Z0-9_]+) = \w+\(\s*name="([\w-]+)",(?!\s*listed=False)', re.MULTILINE)


def _declared() -> dict[str, str]:
    """The files are read and not imported, since importing them all would slow the first call of any one."""
    root, found = Path(__file__).parent, {"auto": "_auto.method:AUTO"}
    for path in sorted((root / "_methods").rglob("*.py")):
        module = ".".join(path.relative_to(root).with_suffix("").parts)
        for constant, name in _DECLARATION.findall(path.read_text(encoding="utf-8")):
            found[name] = f"{module}:{constant}"
    return found


_LOCATIONS = _declared()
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
