"""A mark for functions that compiled code seldom calls."""

from typing import Any

from numba import types
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin


def mark_cold() -> None:
    """Keep the function that calls this out of its callers' loops, where it would take up their registers."""


class _Template(ConcreteTemplate):
    key = mark_cold
    cases = (types.none(),)


infer_global(mark_cold, types.Function(_Template))


@lower_builtin(mark_cold)
def _add_attributes(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.function.attributes.discard("alwaysinline")  # Numba hands this down from a caller
    builder.function.attributes.add("cold")
    builder.function.attributes.add("noinline")
    return context.get_dummy_value()
