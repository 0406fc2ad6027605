"""The digest of all the code that something runs.

Comments, docstrings, annotations and layout do not count. Neither does code that cannot be reached, nor the file that
a definition is in, nor its name. A member of a class is taken to be reached once any reached code names an attribute
spelled like it.
"""

import functools
import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from betabench.subjects.digest.effects import effects
from betabench.subjects.digest.pieces import Piece, pieces
from betabench.subjects.digest.sources import Definition, resolve


@dataclass(frozen=True)
class Code:
    digest: str
    libraries: frozenset[str] = frozenset()
    """The other packages that it names."""
    attributes: frozenset[str] = frozenset()
    """Those that the harness's part of it names."""
    definitions: frozenset[Definition] = frozenset()


def short_hash(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:12]


def _all_pieces(owner: Definition | str) -> list[Piece]:
    """Effects are put in the order of their text, since that of their files must not count."""
    own = pieces(owner) if isinstance(owner, Definition) else []
    return own + sorted(effects().get(owner, ()), key=lambda piece: piece.text)


def _reached(roots: list[Definition], called: tuple[str, ...]) -> set[Piece]:
    reached, seen, by_harness, by_any = set[Piece](), set[Definition | str](), set[str](), set[str]()
    gated, waiting = defaultdict(list), [Piece(references=roots, attributes=set(called))]
    while waiting:
        piece = waiting.pop()
        if piece.gate and piece.gate.isdisjoint(by_any if piece.in_library else by_harness):
            for attribute in piece.gate:
                gated[attribute].append(piece)
        elif piece not in reached:
            reached.add(piece)
            by_any |= piece.attributes
            if not piece.in_library:
                by_harness |= piece.attributes
            waiting += [each for attribute in piece.attributes for each in gated.pop(attribute, ())]
            owners = {owner for each in piece.references for owner in (each, each.module.partition(".")[0])}
            waiting += [each for owner in owners - seen for each in _all_pieces(owner)]
            seen |= owners
    return reached


@functools.cache
def reached_code(roots: tuple[str, ...], called: tuple[str, ...] = ()) -> Code:
    """The code reached from each module:name, when these attributes of it are called."""
    starts = [each for root in roots for each in resolve(*root.split(":")) if isinstance(each, Definition)]
    reached, texts = _reached(starts, called), []
    # Each definition goes by the number of its first mention.
    order: list[Definition | str] = [*starts, "betadraw", "betabench"]
    numbers = {owner: number for number, owner in enumerate(order)}
    for owner in order:
        for piece in (piece for piece in _all_pieces(owner) if piece in reached):
            for reference in piece.references:
                if reference not in numbers:
                    numbers[reference] = len(order)
                    order.append(reference)
            texts.append(f"{numbers[owner]} {piece.text} {[numbers[each] for each in piece.references]}")
    libraries = frozenset(name for piece in reached for name in piece.libraries)
    definitions = frozenset(each for each in order if isinstance(each, Definition))
    attributes = frozenset(name for piece in reached if not piece.in_library for name in piece.attributes)
    return Code(short_hash(texts), libraries, attributes, definitions)
