"""Rewrites what stands between the markers in the README and the docs, from the code and the published runs."""

import re
from collections.abc import Callable
from pathlib import Path

from blocks import catalogue, measured

DOCS = Path(__file__).parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]
MARKED = re.compile(r"(<!-- generated: ([\w-]+) -->\n)(.*?)(<!-- end -->)", re.DOTALL)

BLOCKS: dict[str, Callable[[], str]] = {
    "methods": catalogue.methods,
    "limits": catalogue.limits,
    "workloads": catalogue.workloads,
    "r-on-vectors": catalogue.r_on_vectors,
    "times-by-cpu": measured.times_by_cpu,
    "default-in-brief": measured.default_in_brief,
    "two-timers": measured.two_timers,
    "repeatability": measured.repeatability,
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
