"""`betabench list`."""

from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.subjects.catalogue import names, subject
from betadraw import harness


def listing() -> str:
    lines = ["Methods (≈ is approximate)"]
    for method in map(harness.find, harness.names()):
        name = f"{method.name} ≈" if method.error else method.name
        lines.append(f"  {name:<23}{method.summary:<55}{method.brief_domain}")
    lines += ["", "Peers, controls and Dirichlet generators"]
    for each in (subject(name) for name in names() if name not in harness.names() and not subject(name).facts.restyles):
        skipped = f" (skipped: {why})" if (why := each.missing()) else ""
        lines.append(f"  {each.name:<23}{each.facts.summary}{skipped}")
    lines += ["", "Experiments"]
    lines += [f"  {name:<28}{load(path).title}" for name, path in shipped().items()]
    return "\n".join(lines)
