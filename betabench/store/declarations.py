"""What a run's methods and experiments declared about themselves, stored so that its analysis needs no catalogue."""

import functools
from pathlib import Path

import msgspec

from betabench.model.declaration import Declaration
from betabench.model.facts import Facts
from betabench.plan.files import declared, shipped
from betabench.plan.plan import Plan
from betabench.subjects.catalogue import subject


class Declarations(msgspec.Struct, frozen=True):
    methods: dict[str, dict[str, Facts]] = {}
    """By name and engine."""
    experiments: dict[str, Declaration] = {}
    """Those that have a shipped experiment's name."""


def declarations_of(plan: Plan) -> Declarations:
    methods: dict[str, dict[str, Facts]] = {}
    for column in (column for layout in plan.layouts for column in layout.columns):
        methods.setdefault(column.method, {})[column.engine] = subject(column.method, column.engine).facts
    return Declarations(methods, {each.name: declared(each.name) for each in plan.layouts if each.name in shipped()})


@functools.cache
def before_they_were_stored() -> Declarations:
    """Those of release 0.2.0, for the runs that hold none. The file never changes."""
    return msgspec.json.decode(
        Path(__file__).parent.joinpath("upgrades", "declarations-0.2.0.json").read_bytes(), type=Declarations
    )
