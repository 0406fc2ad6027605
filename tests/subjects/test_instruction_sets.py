"""The default held to one instruction set, or spread over threads."""

import timeit

import numpy as np
import pytest

import betadraw
from betabench.machine import kernels
from betabench.model.shapes import Case
from betabench.model.status import Status
from betabench.plan.plan import make_plan
from betabench.subjects.catalogue import subject, subject_of
from betadraw.harness import PREBUILT
from support import betabench, experiment_file, exported

SETS = kernels.prebuilt_sets() if PREBUILT.module else []
PAIR, WEIGHTS = Case((2.0, 5.0), "compiled", "fixed"), Case((2.0, 3.0, 5.0), "compiled", "dirichlet")
needs_module = pytest.mark.skipif(not SETS, reason="there is no extension module; `make module` builds it")


@needs_module
@pytest.mark.parametrize("name", SETS)
@pytest.mark.parametrize(
    ("default", "function", "case"), [("auto", "beta", PAIR), ("dirichlet-auto", "dirichlet", WEIGHTS)]
)
def test_checks_and_timings_use_the_named_set_and_other_cells_keep_theirs(name, default, function, case, monkeypatch):
    seen, rng = [], np.random.default_rng(1)
    monkeypatch.setattr(betadraw, function, lambda *arguments, rng: seen.append(PREBUILT.module.in_use()))
    held = subject(f"{default}-{name}")
    source, timer, others_timer = held.source(case), held.timer(case, 10, rng), subject(default).timer(case, 10, rng)
    source(10, rng)
    others_timer(1)
    timer(2)
    others_timer(1)
    assert seen == [name, PREBUILT.about, name, name, PREBUILT.about]


@needs_module
def test_the_set_is_switched_outside_the_timed_region_and_back_after_an_error(monkeypatch):
    events, timer_class = [], timeit.Timer

    def clock():
        events.append("clock")
        return 0.0

    monkeypatch.setattr(PREBUILT.module, "use", events.append)
    monkeypatch.setattr(
        timeit, "Timer", lambda *arguments, **keywords: timer_class(*arguments, timer=clock, **keywords)
    )
    held = subject(f"auto-{SETS[0]}")
    held.timer(PAIR, 10, np.random.default_rng(1))(3)
    assert events == [SETS[0], "clock", "clock", PREBUILT.about]
    events.clear()
    with pytest.raises(ValueError):
        held.source(PAIR)(-1, np.random.default_rng(1))
    assert events == [SETS[0], PREBUILT.about]


@pytest.mark.parametrize(("way", "offered"), [("avx2", {"SSE2", "AVX2"}), ("numba", set())])
def test_only_the_sets_that_the_workers_can_use_are_planned(way, offered, monkeypatch):
    monkeypatch.setattr(kernels, "prebuilt_sets", lambda: ["sse2", "avx2"])
    monkeypatch.setenv(kernels.VARIABLE, way)
    plan = make_plan(["cpus-sets"])
    assert {subject_of(cell).facts.instruction_set for cell in plan.live()} == offered
    assert {record.status for record in plan.cells.values() if not record.ok} == {Status.NOT_OFFERED}


def test_threads_are_planned_up_to_the_cores(monkeypatch):
    monkeypatch.setattr("betabench.subjects.ours.auto.usable_cores", lambda: 12)
    assert [subject_of(cell).facts.threads for cell in make_plan(["cpus-threads"]).live()] == [1, 2, 4, 8]


@needs_module
@pytest.mark.slow
def test_a_target_that_the_module_lacks_offers_no_set(tmp_path, monkeypatch):
    monkeypatch.setattr("betabench.machine.targets._kernels_for", lambda target: kernels.NUMBA)
    path = experiment_file(tmp_path, methods=["numpy", f"auto-{SETS[0]}"])
    done = betabench("run", path, "--quick", "--timer", "quiet", "--results", tmp_path / "results")
    assert done.exit_code == 0, done.output
    assert [row["status"] for row in exported(tmp_path / "results")] == ["ok", "not offered"]
