"""Small calls as people write them, and single draws in a compiled loop."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import betadraw
from betabench.measure import cell_check
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.shapes import Case
from betabench.model.status import Status
from betabench.model.written_calls import CALLS
from betabench.plan.plan import make_plan
from betabench.subjects.catalogue import subject
from support import LIMIT, assert_beta, python

SIDES = ["auto-written", "numpy-written"]


def checked(name, number):
    cell = Cell("time", name, subject(name).engines[0], (float(number),), 1, "written")
    return cell_check.check(cell, Record(Status.OK), 1, LIMIT, quick=False, compiled_is_checked=False)


def number_of(text):
    (number,) = (number for number, call in CALLS.items() if call.text == text)
    return number


@pytest.mark.parametrize("name", SIDES)
@pytest.mark.parametrize("number", CALLS)
def test_each_call_passes_its_check(name, number):
    record = checked(name, number)
    assert record.ok, record.note
    assert record.check.draws >= 1000


class Faulty(np.random.Generator):
    """Its shapes and weights are in the wrong order."""

    def beta(self, a, b, size=None):
        return super().beta(np.flip(a), b, size)

    def dirichlet(self, alpha, size=None):
        return super().dirichlet(np.flip(alpha), size) if np.ptp(alpha) else super().dirichlet(np.multiply(alpha, 2))


class ShortOfOne(np.random.Generator):
    def dirichlet(self, alpha, size=None):
        return super().dirichlet(alpha, size) * (1 - 1e-12)


@pytest.mark.parametrize(
    ("generator", "text"),
    [
        (Faulty, "rng.beta(a_column, b)"),
        (Faulty, "rng.dirichlet(alpha=a, size=(2, 3))"),
        (Faulty, "rng.dirichlet([0.01, 0.01, 0.01])"),
        (ShortOfOne, "rng.dirichlet(wins + 1)"),
    ],
)
def test_a_wrong_generator_fails_it(generator, text, monkeypatch):
    monkeypatch.setattr(betadraw, "Generator", lambda rng: generator(rng.bit_generator))
    assert checked("auto-written", number_of(text)).status is Status.FAILED


@pytest.mark.parametrize("name", SIDES)
def test_the_timed_call_is_the_checked_one(name):
    for number in CALLS:
        case, timed, drawn = Case((number,), "", "written"), np.random.default_rng(1), np.random.default_rng(1)
        subject(name).timer(case, 1, timed)(3)
        subject(name).source(case)(3, drawn)
        assert timed.random() == drawn.random() != np.random.default_rng(1).random()


def test_make_bench_times_every_small_call_on_both_sides():
    cells = {(cell.method, cell.shapes) for cell in make_plan([]).live() if cell.workload == "written"}
    assert cells == {(name, (number,)) for name in SIDES for number, call in CALLS.items() if not call.log}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["auto-in-numba", "numba"])
def test_a_compiled_loop_reads_the_shapes_of_each_draw(name):
    values = subject(name).compiled(np.tile([2.0, 0.5], 5000), np.tile([5.0, 0.7], 5000), np.random.default_rng(1))
    assert_beta(values[::2], 2, 5)
    assert_beta(values[1::2], 0.5, 0.7)


@pytest.mark.slow
def test_our_loop_is_compiled_again_only_when_the_library_changes(tmp_path):
    shutil.copytree(Path(betadraw.__file__).parent, tmp_path / "betadraw")
    code = """
from betabench.model.shapes import Case
from betabench.subjects.ours.in_numba import SUBJECTS
SUBJECTS[0].load(Case((2.0, 5.0), "compiled"))
print("cached" if SUBJECTS[0].compiled.stats.cache_hits else "compiled")
"""
    python(code, cwd=tmp_path)
    assert python(code, cwd=tmp_path) == "cached"
    with (tmp_path / "betadraw/_in_numba/__init__.py").open("a") as file:
        file.write("EDITED = True\n")
    assert python(code, cwd=tmp_path) == "compiled"
