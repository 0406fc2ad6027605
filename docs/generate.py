"""Rewrites the tables of the docs that the code already knows. Run it after changing a method or a workload."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import betadraw
from betabench.model.workloads import WORKLOADS
from betadraw import harness

_MARKED = re.compile(r"(<!-- generated: ([\w-]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, (["---"] * len(headings)), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def _methods() -> str:
    rows = [
        (
            f"`{name}`" + (" ≈" if not each.exact else ""),
            harness.find(name).summary,
            each.reference,
            harness.find(name).brief_domain,
        )
        for name, each in betadraw.methods().items()
    ]
    return _table(("method", "what it is", "source", "shapes"), rows)


def _limits() -> str:
    groups = defaultdict(list)
    for method in map(harness.find, harness.names()):
        if method.limits.smallest:
            groups[method.limits].append(f"`{method.name}`")
    return _table(
        ("shapes", "methods"),
        (
            (str(limits), ", ".join(names))
            for limits, names in sorted(groups.items(), key=lambda each: each[0].smallest)
        ),
    )


def _workloads() -> str:
    rows = ((f"`{name}`", each.summary, ", ".join(each.numbers) or "see below") for name, each in WORKLOADS.items())
    return _table(("`workload`", "what one call makes", "the numbers in a row of `shapes`"), rows)


_TABLES = {"methods": _methods, "limits": _limits, "workloads": _workloads}


def regenerated(text: str) -> str:
    return _MARKED.sub(lambda found: found[1] + _TABLES[found[2]]() + found[3], text)


if __name__ == "__main__":
    for page in Path(__file__).parent.glob("*.md"):
        page.write_text(regenerated(page.read_text(encoding="utf-8")), encoding="utf-8")
