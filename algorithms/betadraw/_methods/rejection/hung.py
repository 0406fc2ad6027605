"""The rule by which the R package rBeta2009 picks a method (Cheng, Hung and Balakrishnan, 2014, section 2.1)."""

from dataclasses import dataclass, replace

from betadraw._algorithm import Algorithm, Limits, Prepared
from betadraw._engines import ScalarPrepared
from betadraw._methods.inversion.closed_form import INVERSE
from betadraw._methods.rejection.sakasegawa import B00, B01
from betadraw._methods.rejection.schmeiser_babu import B4PE
from betadraw._methods.rejection.zechner_stadlober import BPRS

_BY_LOGS_AT: dict[Algorithm, int] = {B00: -2, B01: -2, BPRS: -1}
_SIGNED_AT = -1


def chosen(a: float, b: float) -> Algorithm:
    small, large = min(a, b), max(a, b)
    if 1 in (a, b):  # the rule does not say
        return INVERSE
    if small < 1:
        return B00 if large < 1 else B01
    return B4PE if small < 1.2 and large > 4 else BPRS


def signed_b00(a: float, b: float, engine: str) -> Prepared:
    """B00, giving x left of its cut and −(1 − x) right of it, so that both ends keep their precision."""
    return B00.prepare(a, b, engine).switched(_SIGNED_AT, True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _Rule(Algorithm):
    by_logs: bool | None = None
    """How powers are formed; None leaves it to each method."""

    engines = ("compiled", "python")

    def prepare(self, a: float, b: float, engine: str) -> Prepared:
        method = chosen(a, b)
        prepared = method.prepare(a, b, engine)
        if self.by_logs is not None and isinstance(prepared, ScalarPrepared) and method in _BY_LOGS_AT:
            return prepared.switched(_BY_LOGS_AT[method], self.by_logs)
        return prepared

    def variants(self) -> list[tuple[float, float]]:
        return [(1.0, 2.0), (0.5, 0.5), (0.5, 2.0), (1.1, 5.0), (2.0, 5.0)]


HUNG = _Rule(
    name="hung",
    label="Hung",
    summary="rBeta2009's rule, which picks another method",
    reference="Cheng, Hung and Balakrishnan (2014): B00, B01, B4PE or BPRS, by region",
    limits=Limits(largest=1e12, smaller_at_most=1e9),
    trials=lambda a, b: chosen(a, b).expected_trials(a, b) or 1.0,
    chooses=True,
)

# For that paper's Table 1. Separate powers overflow at large shapes, hence the limit.
HUNG_POW = replace(HUNG, name="hung-pow", listed=False, label="pow", limits=Limits(largest=100), by_logs=False)
HUNG_EXP_LOG = replace(HUNG_POW, name="hung-exp-log", label="exp-log", by_logs=True)
