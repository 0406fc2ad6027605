"""What format 1 lacks, filled in from what it has."""

from typing import Any

from betabench.model.cell import Cell
from betabench.model.records import Dependencies
from betabench.store.header import Header

_PEER_LIBRARIES = {
    "mkl": "mkl_random",
    "rbeta2009": "rBeta2009",
    "dirichlet-rbeta2009": "rBeta2009",
    "dirichlet-mcmcpack": "MCMCpack",
    "dirichlet-gtools": "gtools",
    "r": "r",
}


def upgraded_header(stored: Any) -> Any:
    return stored | {"release": f"{stored['code']['version']}+{stored['code']['digest']}"}


def dependencies(cell: Cell, header: Header) -> Dependencies:
    """It had one digest for all the code, and one list of versions, where a peer or a user's code had its own name."""
    peer, own = _PEER_LIBRARIES.get(cell.method), header.versions.get(cell.method, "")
    names = ["r"] if peer and cell.method != "mkl" else ["python", "numpy"]
    if cell.method in ("pinv", "hinv"):
        names.append("scipy")
    if cell.engine == "compiled":
        names += ["numba", "llvmlite"]
    versions = header.versions | {"python": ".".join(header.versions.get("python", "").split(".")[:2])}
    libraries = {name: versions[name] for name in names if name in versions} | ({peer: own} if peer else {})
    return Dependencies(1, own if ":" in cell.method else header.release, libraries)
