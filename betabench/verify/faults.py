"""The kinds of fault that the tests show, and which of them explains which."""

from enum import Enum


class Fault(Enum):
    """What a failed test says is wrong. A cause is listed before the faults that it can bring about."""

    NOT_IN_RANGE = "Some values are not numbers in [0, 1]."
    WRONG_SUM = "Some vectors do not add up to 1."
    SAME_CALLS = "Separate calls give the same values."
    FEW_DISTINCT = "The same values come again and again."
    PILE_AT_0 = "Too many values are exactly 0."
    PILE_AT_1 = "Too many values are exactly 1."
    WRONG_LAW = "The values have the wrong distribution."
    WRONG_JOINT_LAW = "The components have the wrong joint distribution."
    SORTED = "The values are sorted."
    REPEATS = "Too many values are repeated."
    TOO_EVEN = "The values are spread more evenly than independent ones would be."
    CORRELATED = "The values are correlated."
    LINKED_HALVES = "One half of the sample depends on the other."
    SHARED_VALUES = "Separate calls have too many values in common."
    WRONG_TRIALS = "The method takes the wrong number of trials."

    @property
    def rank(self) -> int:
        return list(Fault).index(self)

    def explains(self, other: "Fault") -> bool:
        """Whether a sample with this fault may fail the tests of the other for that reason alone."""
        if self in _OF_THE_LAW and other in _OF_THE_ORDER:
            return False
        return self.rank < other.rank


_OF_THE_LAW = {Fault.PILE_AT_0, Fault.PILE_AT_1, Fault.WRONG_LAW, Fault.WRONG_JOINT_LAW}
_OF_THE_ORDER = {Fault.SORTED, Fault.CORRELATED}
"""Their tests centre the sample on its own mean, so they hold whatever its law."""
