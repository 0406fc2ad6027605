"""Finding a user's function from module:function or file.py:function. Importing it runs its code."""

import functools
import importlib
import importlib.util
import inspect
import json
import os
import re
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from betabench.model.errors import InputError, nearest

_OUTSIDE = "BETABENCH_USER_FILES"
"""Results hold no absolute path, so workers learn from this variable where files outside the current folder are."""


def _outside_files() -> dict[str, str]:
    return dict(json.loads(os.environ.get(_OUTSIDE, "{}")))


def _short_path(path: Path) -> str:
    if path.is_relative_to(Path.cwd()):
        return path.relative_to(Path.cwd()).as_posix()
    known = _outside_files()
    endings = (Path(*path.parts[-count:]).as_posix() for count in range(1, len(path.parts)))
    short = next((each for each in endings if known.get(each, str(path)) == str(path) and not Path(each).exists()), "")
    os.environ[_OUTSIDE] = json.dumps(known | {short or path.name: str(path)})
    return short or path.name


def public_name(given: str) -> str:
    """The name under which the function is shown and stored."""
    place, _, function = given.strip().rpartition(":")
    if not (place and function.isidentifier()):
        raise InputError(f"{given!r} is not of the form module:function or file.py:function, such as gen.py:draw")
    if re.fullmatch(r"\w+(\.\w+)*", place) and not place.endswith(".py"):
        return f"{place}:{function}"
    return f"{_short_path(Path(os.path.abspath(os.path.expanduser(place.removesuffix('.py') + '.py'))))}:{function}"


def name_in_file(given: str, ending: re.Pattern[str]) -> str | None:
    """The public name of a function, if it is in a file with this ending."""
    place, _, function = (given := given.strip()).rpartition(":")
    if not ending.search(place):
        if ending.search(given):
            raise InputError(f"{given!r} names no function; add it, as in {given}:draw")
        return None
    if not re.fullmatch(r"[\w.]+", function):
        raise InputError(f"{given!r} names no function; give its name alone, as in {place}:draw")
    return f"{_short_path(Path(os.path.abspath(os.path.expanduser(place))))}:{function}"


def existing_file(place: str) -> Path:
    path = Path(place) if Path(place).is_file() else Path(_outside_files().get(place, place))
    if not path.is_file():
        raise InputError(f"there is no file {place}; give its path from the current folder")
    return path.absolute()


def source_file(name: str) -> Path | None:
    """The function's file, unless it has to be looked for on Python's path. The current folder's file comes first."""
    place = name.rpartition(":")[0]
    if not place.endswith(".py"):
        return path.absolute() if "." not in place and (path := Path(f"{place}.py")).is_file() else None
    return existing_file(place)


def _search_first(folder: Path) -> None:
    sys.path[:] = [str(folder), *(each for each in sys.path if each != str(folder))]


@functools.cache
def _module_from(path: Path) -> ModuleType:
    _search_first(path.parent)
    if (known := sys.modules.get(path.stem)) and getattr(known, "__file__", None) == str(path):
        return known
    name = f"{path.stem}_{zlib.crc32(bytes(path))}" if known else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # From the source, since Python's cached bytecode can miss an edit made within the same second.
    exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    return module


def load_module(name: str) -> ModuleType:
    if path := source_file(name):
        return _module_from(path)
    place = name.rpartition(":")[0]
    if Path(place.partition(".")[0]).is_dir():
        _search_first(Path.cwd())
    try:
        return importlib.import_module(place)
    except ModuleNotFoundError as error:
        if not f"{place}.".startswith(f"{error.name}."):
            raise
        raise InputError(
            f"the current folder has no {place.replace('.', '/')}.py, and no such module is installed; "
            f"give its path, as in path/to/{place.rpartition('.')[2]}.py:{name.rpartition(':')[2]}"
        ) from None


def load_function(name: str) -> Callable[..., Any]:
    module, (place, _, attribute) = load_module(name), name.rpartition(":")
    function: Callable[..., Any] | None = getattr(module, attribute, None)
    if not callable(function):
        others = [key for key, value in vars(module).items() if callable(value) and not key.startswith("_")]
        mend = f"the nearest is {nearest(attribute, others)!r}" if others else f"define {attribute}(a, b, size, rng)"
        raise InputError(f"{place} has no function {attribute!r}; {mend}")
    return function


def takes(function: Callable[..., Any], arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(arguments))
    except TypeError:
        return False
    except ValueError:  # compiled functions may have no signature to read
        pass
    return True
