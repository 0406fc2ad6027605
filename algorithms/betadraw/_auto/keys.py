"""Calling a kernel with a key from the caller's Generator, at the least cost."""

from collections.abc import Callable
from typing import Any

from betadraw._auto.strips import tables
from betadraw._types import Rng

_BRIEF = 4096
"""For longer than so many values take, other threads should not wait for the Generator."""


def with_new_key(kernel: Callable[..., Any], rng: Rng, size: int, *arguments: Any) -> Any:
    """`kernel(new_key(rng), *arguments)`. In a brief call the kernel draws that same key itself, which is quicker."""
    if size > _BRIEF:
        return kernel(tables.new_key(rng), *arguments)
    bits = rng.bit_generator
    with bits.lock:
        return kernel(bits.capsule, *arguments)
