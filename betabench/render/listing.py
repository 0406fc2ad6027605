"""`betabench list`."""

import betadraw
from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.subjects.catalogue import PEERS, summary


def listing() -> str:
    methods = betadraw.methods()
    lines = ["Methods (≈ is approximate)"]
    for name, method in methods.items():
        shapes = method.domain.partition(";")[0]
        lines.append(f"  {name + ' ≈' * (not method.exact):<23}{summary(name):<55}{shapes}")
    lines += ["", "Peers, controls and Dirichlet generators"]
    for name, peer in PEERS.items():
        if name not in methods:
            lines.append(f"  {name:<23}{summary(name)}" + (f" (skipped: {peer.missing()})" if peer.missing() else ""))
    lines += ["", "Experiments"]
    lines += [f"  {name:<28}{load(path).title}" for name, path in shipped().items()]
    return "\n".join(lines)
