"""JSON, and the lists that R's dput and NumPy's print write. They are held in memory, and no line is skipped."""

import json
import math
import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from betabench.model.errors import InputError
from betabench.verify.files.account import Account
from betabench.verify.files.cells import number
from betabench.verify.files.reading import Reading, chosen_columns, column_names
from betabench.verify.sampling import CHUNK

OPENING = re.compile(
    r"""\s*(?!\[\d+,?\][ \t]+\S)  # not R's position
    ( \{\s*" | c\( | array\(\[ | \[[\s\[]* ( \{ | "?([-+\d.eE]+|null|nan|NaN)"?\s*[\s,\]] ) )""",
    re.VERBOSE,
)
_PRINTED = re.compile(r"c\((?P<r>[^()]*)\)|(array\()?\[(?P<numpy>.*)\](,[^\[\]]*\)|\))?", re.DOTALL)
_MOST_CHARACTERS = 100_000_000
_ONE_TO_A_LINE = "write the values one to a line, as numpy.savetxt does"


def _printed(text: str) -> list[Any] | None:
    """The words of a printed list, or its rows of words."""
    if not (match := _PRINTED.fullmatch(text.strip())):
        return None
    inner = match["r"] or match["numpy"] or ""
    if "..." in inner:
        raise InputError(f"the print leaves values out, at '...'; {_ONE_TO_A_LINE}")
    row = r"\[([^\[\]]*)\]"
    if "[" in inner and not re.sub(row, "", inner).strip(", \n"):
        return [each.replace(",", " ").split() for each in re.findall(row, inner)]
    return [word.strip() for word in inner.split("," if "," in inner else None)]


def _json_documents(text: str) -> list[Any]:
    """One document, or several in a row as in JSON Lines."""
    decoder, space, documents, place = json.JSONDecoder(), re.compile(r"\s*"), [], 0
    while (place := space.match(text, place).end()) < len(text):  # type: ignore[union-attr]
        document, place = decoder.raw_decode(text, place)
        documents.append(document)
    return documents


def _parsed(text: str) -> Any:
    try:
        documents = _json_documents(text)
    except (ValueError, RecursionError) as error:
        if "{" not in text and (printed := _printed(text)) is not None:
            return printed
        raise InputError(f"it is not a whole list or valid JSON ({error}); correct it, or {_ONE_TO_A_LINE}") from None
    return documents[0] if len(documents) == 1 else documents


def _columns(document: Any, name: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Each list in a document with its name, and each column of a list of rows or records."""
    if isinstance(document, dict):
        if document and all(map(str.isdigit, document)) and not isinstance(next(iter(document.values())), dict | list):
            yield name, list(document.values())  # pandas keys values by their row
        else:
            for key, inner in document.items():
                yield from _columns(inner, f"{name}.{key}" if name else key)
    elif isinstance(document, list):
        if document and all(isinstance(item, list) for item in document):
            document = document[0] if len(document) == 1 else [dict(enumerate(row, 1)) for row in document]
        if document and all(isinstance(item, dict) for item in document):
            for key in dict.fromkeys(key for record in document for key in record):
                yield f"{name}.{key}" if name else str(key), [record.get(key) for record in document]
        else:
            yield name, document


def _number(item: Any) -> float | None:
    if isinstance(item, float):
        return item
    return math.nan if item in (None, "") else number(str(item))


def _values(columns: list[list[Any]]) -> Iterator[float]:
    for items in columns:
        for place, item in enumerate(items, 1):
            if (value := _number(item)) is None:
                raise InputError(f"item {place:,} of the list, {str(item)[:60]!r}, is not a number; correct it")
            yield value


def read(file: IO[str], column: str | None) -> Reading:
    text = file.read(_MOST_CHARACTERS + 1)
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"a list is held in memory, up to {_MOST_CHARACTERS:,} characters; {_ONE_TO_A_LINE}")
    columns = list(_columns(_parsed(text)))
    names, lists = [name for name, _ in columns], [items for _, items in columns]
    fractional = [place for place, items in enumerate(lists) if any((_number(item) or 0) % 1 > 0 for item in items)]
    chosen = chosen_columns(column, names, fractional or range(len(lists)))
    values = np.fromiter(_values([lists[place] for place in chosen]), np.float64)
    how = "the whole list" if names == [""] else f"the list {column_names(names, chosen)}"
    lines = text.count("\n", 0, -1) + 1
    return Reading(iter(np.split(values, range(CHUNK, values.size, CHUNK))), how, Account(lines, lines))
