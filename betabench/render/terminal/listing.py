"""`betabench list`."""

from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.subjects.catalogue import names, subject
from betadraw import harness


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    """Indented lines in which each column is as wide as its longest entry, and two spaces from the next."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _methods() -> list[tuple[str, ...]]:
    methods = map(harness.find, harness.names())
    return [(f"{each.name} ≈" if each.error else each.name, each.summary, each.brief_domain) for each in methods]


def _other_subjects() -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for each in (subject(name) for name in names() if name not in harness.names() and not subject(name).facts.restyles):
        skipped = f" (skipped: {why})" if (why := each.missing()) else ""
        rows.append((each.name, each.facts.summary + skipped))
    return rows


def listing() -> str:
    sections: dict[str, list[tuple[str, ...]]] = {
        "Methods (≈ is approximate)": _methods(),
        "Peers, controls and Dirichlet generators": _other_subjects(),
        "Experiments": [(name, load(path).title) for name, path in shipped().items()],
    }
    return "\n\n".join("\n".join([title, *_aligned(rows)]) for title, rows in sections.items())
