"""Checking values that were drawn elsewhere."""

from collections.abc import Iterable

from betabench.model.shapes import Shapes
from betabench.verify import checks, dependence
from betabench.verify.checks import Finding
from betabench.verify.law import Law, beta_law
from betabench.verify.outcome import Checked
from betabench.verify.precision import Floats, of_written
from betabench.verify.tally import Tally, tally

FEWEST_VALUES = 1000


def check_values(name: str, chunks: Iterable[Floats], shapes: Shapes, seed: int, command: str) -> Checked:
    """The first chunk shows the precision, and takes the tests of dependence at any distance."""
    total, found = Tally(), list[Finding]()
    law: Law | None = None
    for chunk in chunks:
        if law is None:
            law = beta_law(shapes[0], shapes[1], of_written(chunk))
            if ((chunk >= 0) & (chunk <= 1)).all():
                found = dependence.within_one_sample(chunk, law)
        total.add(tally(chunk, law))
    limit = checks.threshold(checks.TESTS_PER_LAW + dependence.TESTS)
    if law:
        found += checks.findings(total, law, seed)
    return Checked(name, shapes, found, limit, command, total.draws, total.draws >= FEWEST_VALUES, law, total)
