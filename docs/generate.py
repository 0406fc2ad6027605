"""Rewrites what stands between the markers in the README and the docs, from the code and the published runs."""

import re
from collections.abc import Callable
from pathlib import Path

from blocks import catalogue, conditions, default, explanations, repeatability, replication, targets

DOCS = Path(__file__).parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]
MARKED = re.compile(r"(<!-- generated: ([\w-]+) -->\n)(.*?)(<!-- end -->)", re.DOTALL)

BLOCKS: dict[str, Callable[[], str]] = {
    "methods": catalogue.methods,
    "limits": catalogue.limits,
    "workloads": catalogue.workloads,
    "machines-in-brief": conditions.machines_in_brief,
    "machines": conditions.machines,
    "slices": conditions.slices,
    "bench-time": conditions.bench_time,
    "running-times": conditions.running_times,
    "default-in-brief": default.in_brief,
    "limit": default.limit,
    "losses-in-brief": default.losses_in_brief,
    "default": default.against_built_ins,
    "peers": default.against_peers,
    "losses": default.losses,
    "sources-of-speed": default.sources_of_speed,
    "findings": replication.in_brief,
    "verdicts": replication.on_each_machine,
    "stable-verdicts": replication.between_runs,
    "targets": targets.slowdowns,
    "predictions": explanations.predictions,
    "prices": explanations.prices,
    "interpreters": explanations.interpreters,
    "two-timers": repeatability.two_timers,
    "repeatability": repeatability.pairs_of_runs,
}


def _filled(found: re.Match[str]) -> str:
    opening, name, _, closing = found.groups()
    if name in BLOCKS:
        return opening + BLOCKS[name]() + closing
    raise LookupError(f"nothing generates the block {name!r}, so its text could go stale")


def regenerated(text: str) -> str:
    return MARKED.sub(_filled, text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(regenerated(page.read_text(encoding="utf-8")), encoding="utf-8")
