"""Recording what each cell of a plan depends on."""

import functools

import msgspec

from betabench.machine.environment import describe_environment
from betabench.measure.timing import PROTOCOL
from betabench.model.records import Dependencies
from betabench.plan.plan import Plan
from betabench.plan.suite import SUITE, code_is_unchanged
from betabench.subjects.catalogue import subject, subject_of


def attach_dependencies(plan: Plan, timeout: float | None) -> dict[str, str]:
    """Give each live cell its dependencies, and return every version that any cell depends on."""

    @functools.cache
    def dependencies(method: str, engine: str) -> Dependencies:
        generator = subject(method, engine)
        return Dependencies(PROTOCOL, generator.code(), generator.libraries(engine))

    for method in plan.methods:
        subject(method).inspect(timeout)
    environment, unchanged = describe_environment(), code_is_unchanged()
    versions: dict[str, str] = {}
    for cell in sorted(plan.live(), key=lambda cell: subject_of(cell).foreign):
        depends = dependencies(cell.method, cell.engine)
        if unchanged and SUITE.holds(cell, depends.libraries, environment, plan.quick):
            depends = msgspec.structs.replace(depends, suite=SUITE.number)
        plan.cells[cell] = plan.cells[cell].replace(depends=depends)
        versions = depends.libraries | versions
        # An R package may live in another R than the methods do.
        versions |= {f"second {name}": own for name, own in depends.libraries.items() if own != versions[name]}
    return versions
