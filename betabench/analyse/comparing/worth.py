"""What each CPU is worth: in the calls that people make, in the study, and by its vectors, threads and operations."""

import pandas as pd

from betabench.analyse.comparing.cells import timing_cells
from betabench.analyse.comparing.cpus import cpu_pairs, speeds, typical_costs
from betabench.analyse.parts import prices
from betabench.analyse.ratios import About, Pairs, matched, ratios
from betabench.analyse.tables import Tables, stacked
from betabench.analyse.views import fact, study_times
from betabench.model.facts import Role
from betabench.model.workloads import VECTORS

JUMP = "jump"
"""The name under which `operation_cycles` gives a call through a pointer."""


def real_cpus(machines: Tables, reference: str) -> dict[str, pd.DataFrame]:
    """The shipped, timed cells of each machine that is no emulator, by title, with the reference first."""
    runs = machines.runs[(machines.runs["emulator"] == "") & (machines.runs["cpu_target"] == "native")]
    cells = timing_cells(machines.cells[machines.cells["ok"] & ~machines.cells["own"]], runs)
    titles = sorted(set(cells["machine_title"]), key=lambda title: (title != reference, title))
    return {title: cells[cells["machine_title"] == title] for title in titles}


def study_pairs(cpus: dict[str, pd.DataFrame], reference: str) -> dict[str, Pairs]:
    """Each CPU's cells of the study under the reference's. The first is the reference under itself."""
    if reference not in cpus:
        return {}
    paired = {title: cpu_pairs(study_times(cpus[reference]), study_times(cells)) for title, cells in cpus.items()}
    return {title: pairs for title, pairs in paired.items() if pairs}


def _usual_calls(cells: pd.DataFrame) -> pd.DataFrame:
    """The built-in generators and the default, in the study and in the experiments that time nothing else."""
    usual = fact(cells, "role").isin([Role.BUILT_IN, Role.DEFAULT])
    nothing_else = usual.groupby(cells["experiment"]).transform("all")
    calls = cells[usual & ((cells["page"] == "tables") | ((cells["page"] == "cpus") & nothing_else))]
    is_default = fact(calls, "role") == Role.DEFAULT
    calls = calls.assign(
        library=[facts.library or label for facts, label in zip(calls["facts"], calls["label"], strict=True)],
        is_default=is_default,
        vectors=calls["workload"].isin(VECTORS),
    )
    return calls.sort_values(["vectors", "is_default", "library"], kind="stable")


def _by_any_interface(cells: pd.DataFrame) -> pd.DataFrame:
    """Each interface under its method's name, with the cells of the study and of the page of CPUs first.

    A machine then has the same figure in every report, and other experiments only stand in where it lacks those.
    """
    interface_to = fact(cells, "interface_to")
    cells = cells.assign(method=interface_to.where(interface_to != "", cells["method"]))
    stands_in = ~cells["page"].isin(["tables", "cpus"])
    return cells.loc[stands_in.sort_values(kind="stable").index]


def call_pairs(cpus: dict[str, pd.DataFrame], reference: str) -> dict[str, Pairs]:
    """Like `study_pairs`, for the calls that people make. A top cell has its `library`, `is_default` and `vectors`."""
    if reference not in cpus:
        return {}
    calls = _by_any_interface(_usual_calls(cpus[reference]))
    paired = {title: cpu_pairs(calls, _by_any_interface(cells), prefer_suite=False) for title, cells in cpus.items()}
    return {title: pairs for title, pairs in paired.items() if pairs}


def speeds_by_cpu(paired: dict[str, Pairs], by: list[str]) -> pd.DataFrame:
    """The `speeds` of each CPU against the reference, with its `machine_title` and the `release` that timed it."""
    tables = []
    for title, pairs in paired.items():
        releases = pairs.top.assign(release=pairs.bottom["release"]).groupby(by, sort=False)["release"].first()
        tables.append(speeds(pairs, by).assign(machine_title=title, release=releases.to_numpy()))
    return stacked(tables)


def _gains(cells: pd.DataFrame, variant: str) -> pd.DataFrame:
    """Each variant's `typical_costs`, and how many times as fast as its experiment's first it is, in the same run."""
    by = ["machine_title", "experiment", variant]
    firsts = cells.groupby(["machine_title", "experiment"])[variant].transform("first")
    pairs = matched(cells, cells[cells[variant] == firsts], ["machine_title", "run", "experiment", "row"])
    gains = ratios(Pairs(pairs.bottom.assign(**{variant: pairs.top[variant]}), pairs.top), by, About.RUNS)
    return gains.merge(typical_costs(pairs.top, by)).merge(pairs.top[[*by, "run", "release"]].drop_duplicates(by))


def _of_the_page(cpus: dict[str, pd.DataFrame]) -> pd.DataFrame:
    cells = stacked(cpus.values())
    return cells[cells["page"] == "cpus"]


def instruction_set_gains(cpus: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The default under each `instruction_set`, against the oldest, for each CPU and kind of call."""
    cells = _of_the_page(cpus).assign(instruction_set=lambda each: fact(each, "instruction_set"))
    return _gains(cells[cells["instruction_set"] != ""], "instruction_set")


def thread_gains(cpus: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The default on each number of `threads`, against one thread, for each CPU that tried several."""
    cells = _of_the_page(cpus).assign(threads=lambda each: fact(each, "threads").astype(int))
    several = cells.groupby(["machine_title", "experiment"])["threads"].transform("max") > 1
    return _gains(cells[several].sort_values("threads", kind="stable"), "threads")


def operation_cycles(machines: Tables, titles: list[str]) -> pd.DataFrame:
    """The cycles of each `operation` in compiled code, as `value` from `low` to `high`, on each CPU that has cycles."""
    tables = []
    for title in titles:
        machine = machines.of_machine(title)
        loops = machine.cells[(fact(machine.cells, "role") == Role.PRIMITIVE) & machine.cells["ghz"].notna()]
        if loops.empty:
            continue
        run = machine.runs.set_index("run").loc[loops["run"].iloc[0]]
        cycles = prices(machine.cells, "compiled").astype(float) * run["ghz"] * 1e9
        cycles.loc[JUMP] = run["jump_cycles"]
        tables.append(cycles.rename_axis("operation").reset_index().assign(machine_title=title, run=run.name))
    return stacked(tables, columns=["operation", "value", "low", "high", "machine_title", "run"])


def against_its_design(machines: Tables, title: str, published: str) -> Pairs | None:
    """A machine's cells of the study under those of the published one, if they share a design and have cycles."""
    cpus, cores = real_cpus(machines, title), machines.runs.groupby("machine_title")[["core", "core_type"]].first()
    same_design = cores.loc[title].equals(cores.loc[published]) and cores.loc[title, "core"] != "generic"
    if not same_design or not {title, published} <= cpus.keys():
        return None
    pairs = cpu_pairs(study_times(cpus[published]), study_times(cpus[title]))
    with_cycles = pairs.where((pairs.top["ghz"] * pairs.bottom["ghz"]).notna() & ~pairs.bottom["quick"])
    return with_cycles or None
