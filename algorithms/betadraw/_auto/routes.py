"""Which route serves a sample at one pair of shapes.

The interpreter runs these functions, and they are compiled too. So they keep to plain arithmetic.
"""

from math import inf

from betadraw._auto.sizes import BY_GAMMAS, BY_JOHNK, BY_POWERS, CHUNK, SINGLY

STRIPS_LOW, STRIPS_HIGH = 0.02, 1e6
"""Below, a pole holds most of the mass; above, the log-density loses digits."""
FEWEST_SLOTS = 64
SET_UP_SPACE, EXTRA_PIECES = 80, 32
DRAWS_A_TABLE = 700
"""With fewer, no table pays for an arm or for logarithms."""
ALWAYS_SINGLY = 28
JOHNK_LOW = 0.085
"""An exponential variate is below 45.3. From this shape on, its power stays above the floor of `power_reduced`."""
_ALWAYS_POWERS = 5000


def table_length(slots: int) -> int:
    """The doubles of a strip table. It has room for half as many pieces again as slots, since lanes end unevenly."""
    return SET_UP_SPACE + 8 + 2 * slots + slots // 2 + 6 * (slots + slots // 2 + EXTRA_PIECES)


def slow_slots(a: float, b: float) -> float:
    """About how many slots of a table hold no strip."""
    return 10.0 + 4.0 / a + 4.0 / b


def _balanced_slots(a: float, b: float, size: int) -> int:
    """The size of the strip table that balances set-up against the share of slow draws; 0 if the shapes allow none."""
    if not (STRIPS_LOW <= a <= STRIPS_HIGH and STRIPS_LOW <= b <= STRIPS_HIGH):
        return 0
    # A slow draw costs a little more than a slot does to set up, so the best number is near √(size × slow slots).
    slow = slow_slots(a, b)
    slots, most = FEWEST_SLOTS, 4096 if slow > 25 else 2048  # 4096 overflow a first-level cache
    while slots < most and 3 * slots * slots < 2 * size * slow:
        slots *= 2
    return slots


def best_slots(a: float, b: float, size: int) -> int:
    """For arms, vectors and logarithms, whose tables cost some calls of Python more; 0 if none would pay."""
    slots = _balanced_slots(a, b, size)
    return slots if slots and size > (1700 if a >= 1.0 and b >= 1.0 else 500 + 7 * slow_slots(a, b)) else 0


def _by_powers(a: float, b: float, size: int) -> bool:
    """Whether a closed form is quicker than a table, whose set-up and slow draws grow with a pole."""
    return size <= _ALWAYS_POWERS or a == b or size <= 270 * slow_slots(a, b) or a * b > STRIPS_HIGH


def johnk_trials(low: float, high: float) -> float:
    """About how many trials of Jöhnk's method make a value, where that is below 2."""
    return 1.0 + 1.1 * low * high / (1.0 + 0.2 * high)


def route(a: float, b: float, size: int) -> int:
    """SINGLY, BY_POWERS, BY_JOHNK or BY_GAMMAS; or for a strip table, its number of slots, which is positive.

    Bad shapes get a route that checks them.
    """
    if size <= ALWAYS_SINGLY or not (0.0 < a < inf and 0.0 < b < inf):
        return SINGLY
    low, high = (a, b) if a < b else (b, a)
    if (a == 1.0 or b == 1.0) and size <= CHUNK and _by_powers(a, b, size):
        return BY_POWERS if size > 40 else SINGLY
    trials = johnk_trials(low, high)
    if JOHNK_LOW <= low < 1.0 and high <= 100.0 and trials < 1.53:
        # Up to about where a table that a Sampler has kept would be as quick.
        if size <= 400 + 7 * slow_slots(a, b) or size * (trials - 0.975) <= 4.2 * slow_slots(a, b):
            return BY_JOHNK
    elif (low >= 1.0 and size <= 40) or (low < JOHNK_LOW and high < 1.0 and size <= 48):
        return SINGLY
    elif size <= (900 if low >= 1.0 else 400 + 7 * slow_slots(a, b)):  # the gammas of a shape below 1 cost more
        return BY_GAMMAS
    slots = _balanced_slots(a, b, size)
    return slots if slots else BY_GAMMAS
