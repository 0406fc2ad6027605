"""The two columns of Békéssy's Table 1: root-free variates with the law x^a, which is Beta(a, 1).

A case's shapes are a, then the whole numbers whose reciprocals add up to the exponent c that stands in for it.
"""

import numpy as np

from betabench.model.shapes import Case, Shapes
from betabench.model.status import Refusal, Status
from betabench.subjects.base import Source, Subject
from betadraw.harness import Prepared, prepare_power


def _exponent(case: Case) -> float:
    return sum(1 / term for term in case.shapes[1:])


class PowerSubject(Subject):
    engines = ("compiled",)
    workloads = ("power",)

    def __init__(self, name: str, label: str, exact: bool) -> None:
        self.name, self.label, self._exact = name, label, exact
        self.error = None if exact else "it draws x^c, for c the sum of the terms, and is checked against that"

    def refusal(self, case: Case) -> Refusal | None:
        if refusal := super().refusal(case):
            return refusal
        if not all(term.is_integer() and term <= 2**40 for term in case.shapes[1:]):
            return Refusal(Status.OUTSIDE_DOMAIN, "the terms must be whole numbers")
        if self._exact and not case.shapes[0] <= _exponent(case) <= 100 * case.shapes[0]:
            return Refusal(Status.OUTSIDE_DOMAIN, "the terms must add up to between a and 100 a")
        return None

    def law(self, case: Case) -> Shapes:
        return case.shapes[0] if self._exact else _exponent(case), 1.0

    def _prepared(self, case: Case) -> Prepared:
        excess = 1 - case.shapes[0] / _exponent(case) if self._exact else None
        return prepare_power(case.shapes[1:], excess, case.engine)

    def source(self, case: Case) -> Source:
        return lambda size, rng: self._prepared(case).sample(rng, size)

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        return self._prepared(case).count(rng, size)


SUBJECTS = [
    PowerSubject("power-bankovi", "Bánkövi", exact=False).declaring("an approximate power of a uniform, without roots"),
    PowerSubject("power-bekessy", "Békéssy", exact=True).declaring("an exact power of a uniform, without roots"),
]
