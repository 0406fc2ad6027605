"""Counting what a draw does, by running a copy of its own source in which every operation keeps a tally."""

import ast
import functools
import inspect
import math
import textwrap
from collections import Counter
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from betadraw.harness import ScalarPrepared

OPERATIONS = {
    "uniform": "a uniform",
    "normal": "a normal",
    "exponential": "an exponential",
    "log": "a logarithm",
    "exp": "an exp",
    "pow": "a power",
    "sqrt": "a square root",
    "arithmetic": "one step of arithmetic",
    "branch": "a mispredicted branch",
}
"""Those that are timed."""
LIBRARY = "library"
"""A call of a larger routine, such as a sort or the incomplete beta function. It is counted but has no one price."""
_FUNCTIONS = {math.log: "log", math.log1p: "log", math.exp: "exp", math.expm1: "exp", math.sqrt: "sqrt"}
_METHODS = {
    "random": "uniform",
    "standard_normal": "normal",
    "standard_exponential": "exponential",
    "standard_gamma": LIBRARY,
    "sort": LIBRARY,
}

_counts: Counter[str] = Counter()
_outcomes: Counter[tuple[str, bool]] = Counter()


def _counted(operation: str, value: Any) -> Any:
    _counts[operation] += value.size if isinstance(value, np.ndarray) else 1
    return value


def _branched(site: str, value: Any) -> Any:
    _outcomes[site, bool(value)] += 1
    return value


def _wrapped_in(function: str, label: str, node: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(function, ast.Load()), [ast.Constant(label), node], [])


class _InsertCounters(ast.NodeTransformer):
    def __init__(self, name: str, known: dict[str, Any]) -> None:
        self._name, self._known, self._sites = name, known, 0

    def _test(self, node: ast.expr) -> ast.expr:
        """Each side of an `and` or an `or` is a branch of its own."""
        if isinstance(node, ast.BoolOp):
            return ast.BoolOp(node.op, list(map(self._test, node.values)))
        self._sites += 1
        return _wrapped_in("_branched", f"{self._name}:{self._sites}", node)

    def _kind_of_call(self, callee: ast.expr) -> str | None:
        if isinstance(callee, ast.Attribute):
            return _METHODS.get(callee.attr)
        function = self._known.get(getattr(callee, "id", ""))
        return LIBRARY if "betainc" in getattr(function, "__name__", "") else _FUNCTIONS.get(function)  # type: ignore[arg-type]

    def generic_visit(self, node: ast.AST) -> Any:
        super().generic_visit(node)
        if isinstance(node, ast.If | ast.While):  # a conditional expression usually compiles without a branch
            node.test = self._test(node.test)
        elif isinstance(node, ast.AugAssign):
            node.value = _wrapped_in("_counted", "arithmetic", node.value)
        elif isinstance(node, ast.BinOp | ast.Compare):
            return _wrapped_in("_counted", "pow" if _calls_pow(node) else "arithmetic", node)
        elif isinstance(node, ast.Call) and (kind := self._kind_of_call(node.func)):
            return _wrapped_in("_counted", kind, node)
        return node


def _calls_pow(node: ast.expr) -> bool:
    """A square is only a multiplication."""
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow) and ast.unparse(node.right) not in ("2", "2.0")


def _is_ours(value: Any) -> bool:
    return isinstance(value, FunctionType) and value.__module__.startswith(("betadraw", "betabench"))


@functools.cache
def _counting_copy(function: Callable[..., Any]) -> Any:
    variables = inspect.getclosurevars(function)
    known = {**function.__globals__, **variables.nonlocals}
    tree: Any = ast.parse(textwrap.dedent(inspect.getsource(function)))
    tree.body[0].decorator_list = []
    tree = ast.fix_missing_locations(_InsertCounters(f"{function.__module__}.{function.__name__}", known).visit(tree))
    space = known | {"_counted": _counted, "_branched": _branched}
    for name in {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} - {function.__name__}:
        if _is_ours(known.get(name)):
            space[name] = _counting_copy(known[name])
    exec(compile(tree, "<counting>", "exec"), space)
    return space[function.__name__]


def count_operations(prepared: ScalarPrepared, size: int, rng: np.random.Generator) -> tuple[dict[str, float], float]:
    """The mean operations and trials of a variate, on the engine "python".

    A branch is taken to be mispredicted whenever it goes its less usual way.
    """
    _counts.clear()
    _outcomes.clear()
    trials = prepared.rewritten(_counting_copy).fill(rng, np.empty(size))
    _counts["branch"] = sum(min(count, _outcomes[site, False]) for (site, way), count in _outcomes.items() if way)
    return {name: _counts[name] / size for name in (*OPERATIONS, LIBRARY) if _counts[name]}, trials / size
