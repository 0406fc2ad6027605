"""Which route serves a sample at one pair of shapes.

The interpreter runs these functions, and so does the extension module, compiled. They keep to plain arithmetic.
"""

from math import inf

from betadraw._auto.sizes import BY_GAMMAS, BY_POWERS, CHUNK, FEW, SINGLY

STRIPS_LOW, STRIPS_HIGH = 0.02, 1e6
"""Below, a pole holds most of the mass; above, the log-density loses digits."""
FEWEST_SLOTS = 64
SET_UP_SPACE, EXTRA_PIECES = 80, 32
DRAWS_A_TABLE = 700
"""With fewer, no table pays."""
_ALWAYS_POWERS = 5000


def table_length(slots: int) -> int:
    """The doubles of a strip table. It has room for half as many pieces again as slots, since lanes end unevenly."""
    return SET_UP_SPACE + 8 + 2 * slots + slots // 2 + 6 * (slots + slots // 2 + EXTRA_PIECES)


def slow_slots(a: float, b: float) -> float:
    """About how many slots of a table hold no strip."""
    return 10.0 + 4.0 / a + 4.0 / b


def best_slots(a: float, b: float, size: int) -> int:
    """The size of the strip table that balances set-up against the share of slow draws; 0 if none would pay."""
    if not (STRIPS_LOW <= a <= STRIPS_HIGH and STRIPS_LOW <= b <= STRIPS_HIGH):
        return 0
    # A slow draw costs a little more than a slot does to set up, so the best number is near √(size × slow slots).
    slow = slow_slots(a, b)
    slots, most = FEWEST_SLOTS, 4096 if slow > 25 else 2048  # 4096 overflow a first-level cache
    while slots < most and 3 * slots * slots < 2 * size * slow:
        slots *= 2
    fewest = 1700 if a >= 1.0 and b >= 1.0 else 500 + 7 * slow  # the gammas of a shape below 1 cost more
    return slots if size > fewest else 0


def by_powers(a: float, b: float, size: int) -> bool:
    """Whether a closed form is quicker than a table, whose set-up and slow draws grow with a pole."""
    other = b if a == 1.0 else a if b == 1.0 else 0.0
    if not (0.0 < other < inf and size <= CHUNK):
        return False
    return size <= _ALWAYS_POWERS or a == b or size <= 270 * slow_slots(a, b) or other > STRIPS_HIGH


def route(a: float, b: float, size: int) -> int:
    """SINGLY, BY_POWERS or BY_GAMMAS; or for a strip table, its number of slots, which is positive."""
    if size <= FEW:
        return SINGLY
    if by_powers(a, b, size):
        return BY_POWERS
    slots = best_slots(a, b, size) if size >= DRAWS_A_TABLE else 0
    return slots if slots else BY_GAMMAS
