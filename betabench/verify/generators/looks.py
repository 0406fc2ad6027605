"""The looks that `betabench verify` takes at each pair, from a small sample to the full one, and their thresholds."""

from dataclasses import dataclass

from betabench.verify import checks
from betabench.verify.sampling import CHUNK

FIRST_DRAWS, SECOND_DRAWS = 500, 10_000
_EARLY_LIMIT = 1e-10
"""It is the same for few shapes as for many, so the command that repeats a failure stops at the same look."""
_MOST_SPENT_EARLY = 0.1


@dataclass(frozen=True)
class Look:
    """One judgement of a pair."""

    draws: int
    """The size of the sample that is judged."""
    screening: bool = False
    """Whether it has a small sample of its own. Any other look judges the full sample, as far as it has been drawn."""
    final: bool = False


def planned_looks(draws: int, cost_known: bool) -> list[Look]:
    """The looks on the way to so many draws. A generator of known cost is quick, and needs no second screening."""
    screenings = (FIRST_DRAWS,) if cost_known else (FIRST_DRAWS, SECOND_DRAWS)
    looks = [Look(size, screening=True) for size in screenings if 10 * size <= draws]
    size = CHUNK
    while size < draws:
        looks.append(Look(size))
        size *= 10
    return [*looks, Look(draws, final=True)]


@dataclass(frozen=True)
class Limits:
    """The p-values under which a test fails, at an early look and at the final one."""

    early: float
    final: float

    def at(self, look: Look) -> float:
        return self.final if look.final else self.early


def shared_limits(early_tests: int, final_tests: int) -> Limits:
    """Share the chance of a false alarm among the tests of every look (Bonferroni). The final looks get most of it."""
    chance = checks.threshold(1)
    early = min(_EARLY_LIMIT, _MOST_SPENT_EARLY * chance / max(1, early_tests))
    return Limits(early, (chance - early * early_tests) / max(1, final_tests))
