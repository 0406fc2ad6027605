"""`betabench list`."""

import betadraw
from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.subjects.catalogue import PEERS


def listing() -> str:
    methods = betadraw.methods()
    lines = ["Methods"]
    for name, method in methods.items():
        approximate = f" (approximate: {method.error})" if method.error else ""
        lines.append(f"  {name:<22}{', '.join(method.engines):<18}{method.domain}{approximate}")
    lines += ["", "Peers and controls"]
    for name, peer in PEERS.items():
        if name not in methods:
            lines.append(f"  {name:<22}{peer.label}" + (f" (skipped: {peer.missing()})" if peer.missing() else ""))
    lines += ["", "Experiments"]
    lines += [f"  {name:<24} {load(path).title}" for name, path in shipped().items()]
    return "\n".join(lines)
