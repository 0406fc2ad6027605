"""When strip tables pay, and filling an array from them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto import kernels
from betadraw._auto.routes import FEWEST_SLOTS, best_slots, table_length
from betadraw._auto.sizes import CHUNK, SPACE
from betadraw._auto.threads import fill_in_chunks
from betadraw._types import Floats, Rng

_LOG_LOW = 0.1
"""Below this, a position could underflow before its logarithm is taken."""
_TABLE_BYTES = 5e6
Pair = tuple[float, float]


def new_key(rng: Rng) -> Floats:
    """212 bits from the caller's generator, taken under its lock. Doubles are what every bit generator fills."""
    return np.random.Generator(rng.bit_generator).random(4)  # a subclass may have overridden `random`


def slots_for(a: float, b: float, size: int, log: bool = False) -> int:
    """The number of slots of the best strip table; 0 if none would pay, or none can be used."""
    return best_slots(a, b, size) if kernels.can_compile and not (log and a < _LOG_LOW) else 0


def shared_slots(pairs: Sequence[Pair], each: int, log: bool = False) -> int:
    """One size for several tables, which may take a few MB, or an eighth of the output; 0 if they would not pay."""
    wanted = [slots_for(a, b, each, log) for a, b in pairs]
    slots, room = max(wanted), max(_TABLE_BYTES / 8 / len(pairs), each / 8)
    while slots and table_length(slots) > room:
        slots //= 2
    return slots if all(wanted) and slots >= max(FEWEST_SLOTS, max(wanted) // 4) else 0


def build(pairs: Sequence[Pair], slots: int) -> Floats:
    """The tables, end to end."""
    length = table_length(slots)
    tables = np.empty(length * len(pairs))
    for index, (a, b) in enumerate(pairs):
        kernels.build_strips(a, b, slots, tables[index * length :])
    return tables


def fill_runs(tables: Floats, slots: int, run: int, rng: Rng, out: NDArray[Any], log: bool, workers: int) -> None:
    """The tables take turns, for `run` values each."""
    key, length = new_key(rng), table_length(slots)

    def fill(chunk: int, block: Floats) -> None:
        kernels.fill_strips(key, tables, length, slots, run, chunk, block, SPACE, log)
        if log:
            kernels.take_logarithms(block, SPACE)

    fill_in_chunks(out, fill, CHUNK, workers, singly=log)


def rows_a_chunk(width: int) -> int:
    """A power of two, so that the kernels' blocks divide it."""
    return 1 << max(0, (CHUNK // width).bit_length() - 1)


def fill_columns(
    tables: Floats,
    slots: int,
    order: dict[int, int],
    width: int,
    rng: Rng,
    out: NDArray[Any],
    stick: bool,
    workers: int,
) -> None:
    """`order` gives each column's table."""
    fill, key, rows = kernels.fill_columns, new_key(rng), rows_a_chunk(width)
    plan = np.array([(column, table * table_length(slots)) for column, table in order.items()], np.float64).ravel()
    fill_in_chunks(
        out,
        lambda chunk, block: fill(tables, slots, plan, width, rows, key, chunk, block, np.empty(SPACE), stick),
        rows * width,
        workers,
    )
