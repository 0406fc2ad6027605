"""The study, frozen as a numbered suite. Run this module to rewrite suite.json, as docs/contributing.md describes."""

import json
from dataclasses import dataclass
from pathlib import Path

from betabench.machine.environment import Environment
from betabench.model.cell import Cell
from betabench.model.records import Measure
from betabench.plan.plan import make_plan
from betabench.subjects.hashes import our_file, our_file_hash, short_hash

MANIFEST = Path(__file__).with_suffix(".json")
TABLES = [f"table{number:02}" for number in range(1, 11)]
FILES = [
    # The methods
    "betadraw/_algorithm.py",
    "betadraw/_engines.py",
    "betadraw/_jit.py",
    "betadraw/_special.py",
    "betadraw/_tails.py",
    "betadraw/_methods/inversion/base.py",
    "betadraw/_methods/inversion/incomplete_beta.py",
    "betadraw/_methods/inversion/ninigl.py",
    "betadraw/_methods/inversion/ninigl_table.py",
    "betadraw/_methods/inversion/root_finding.py",
    "betadraw/_methods/rejection/ahrens_dieter.py",
    "betadraw/_methods/rejection/atkinson_whittaker.py",
    "betadraw/_methods/rejection/cheng.py",
    "betadraw/_methods/rejection/four_points.py",
    "betadraw/_methods/rejection/johnk.py",
    "betadraw/_methods/rejection/landmarks.py",
    "betadraw/_methods/rejection/schmeiser_babu.py",
    "betadraw/_methods/rejection/schmeiser_shalaby.py",
    "betadraw/_methods/relational/builtin.py",
    "betadraw/_methods/relational/order_statistics.py",
    "betabench/subjects/r/methods.R",
    # The calls that are timed
    "betabench/subjects/arguments.py",
    "betabench/subjects/base.py",
    "betabench/subjects/ours/library.py",
    "betabench/subjects/peers/numpy.py",
    "betabench/subjects/peers/rbeta.py",
    "betabench/subjects/r/base.py",
    "betabench/subjects/r/methods.py",
    "betabench/subjects/r/session.py",
    "betabench/subjects/r/session.R",
    # The timers
    "betabench/measure/machine_code.py",
    "betabench/measure/probes.py",
    "betabench/measure/readings.py",
    "betabench/measure/timing.py",
    "betabench/measure/visits.py",
    "betabench/measure/whole_call.py",
    "betabench/measure/whole_samples.py",
]


@dataclass(frozen=True)
class StudySuite:
    number: int
    versions: dict[str, str]
    engines: dict[str, tuple[str, ...]]
    """The engines of each method."""
    size: int

    def holds(self, cell: Cell, libraries: dict[str, str], environment: Environment | None, quick: bool) -> bool:
        """Whether a cell that ran the suite's code, on these libraries, is in the suite."""
        return (
            cell.engine in self.engines.get(cell.method, ())
            and cell.measure in (Measure.TIME, Measure.ITERATIONS)
            and (cell.workload, cell.size) == ("fixed", self.size)
            and not quick
            and environment is not None
            and {"Python", "R"} <= {*environment.pinned}
            and libraries.items() <= self.versions.items()
        )


_CODED = (
    "b2p",
    "b2pe",
    "b4pe",
    "ba",
    "bb",
    "bc",
    "bisection",
    "bn",
    "bnm",
    "bs",
    "johnk",
    "select",
    "sort",
    "sw1",
    "sw2",
)
SUITE_1 = StudySuite(
    number=1,
    versions={
        "python": "3.13",
        "r": "4.5.3",
        "numpy": "2.4.6",
        "numba": "0.68.1",
        "llvmlite": "0.50.0",
        "scipy": "1.17.1",
    },
    engines=dict.fromkeys(_CODED, ("r", "python", "compiled"))
    | {"gamma": ("r", "library"), "pinv": ("compiled",), "numpy": ("library",), "r": ("library",)},
    size=10_000,
)
SUITE = SUITE_1
"""The suite that this release runs."""


def _file_hashes() -> dict[str, str]:
    return {name: our_file_hash(our_file(name)) for name in FILES}


def code_is_unchanged() -> bool:
    """Whether the suite's files are as the manifest has them. In an edited clone they may not be."""
    stored: dict[str, str] = json.loads(MANIFEST.read_bytes())["files"]
    return all(our_file(name).is_file() for name in FILES) and stored == _file_hashes()


def manifest() -> dict[str, object]:
    """What suite.json should hold."""
    grids = {table: short_hash(sorted(cell.name for cell in make_plan([table]).cells)) for table in TABLES}
    return {"number": SUITE.number, "versions": SUITE.versions, "grids": grids, "files": _file_hashes()}


if __name__ == "__main__":
    MANIFEST.write_text(json.dumps(manifest(), indent=2) + "\n", encoding="utf-8")
