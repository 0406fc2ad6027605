"""The tables and listings that the code itself knows."""

from collections import defaultdict

import betadraw
from betabench.model.workloads import WORKLOADS
from betabench.subjects.r import vectors
from betadraw import harness
from blocks.markdown import table


def methods() -> str:
    rows = [
        (
            f"`{name}`" + (" ≈" if not each.exact else ""),
            harness.find(name).summary,
            each.reference,
            harness.find(name).brief_domain,
        )
        for name, each in betadraw.methods().items()
    ]
    return table(("method", "what it is", "source", "shapes"), rows)


def limits() -> str:
    groups = defaultdict(list)
    for method in map(harness.find, harness.names()):
        if method.limits.smallest:
            groups[method.limits].append(f"`{method.name}`")
    return table(
        ("shapes", "methods"),
        (
            (str(limits), ", ".join(names))
            for limits, names in sorted(groups.items(), key=lambda each: each[0].smallest)
        ),
    )


def workloads() -> str:
    rows = ((f"`{name}`", each.summary, ", ".join(each.numbers) or "see below") for name, each in WORKLOADS.items())
    return table(("`workload`", "what one call makes", "the numbers in a row of `shapes`"), rows)


def r_on_vectors() -> str:
    """The two functions that are worth copying, in the very text that is timed."""
    return f"```r\n{vectors.TEXTS['ba']}\n{vectors.TEXTS['johnk']}```\n"
