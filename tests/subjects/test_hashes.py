"""A cell's hash changes with any edit to the code that it runs."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from betabench.model.records import UNKNOWN
from betabench.model.shapes import Case
from betabench.plan.suite import FILES, SUITE
from betabench.subjects.catalogue import names, subject
from betabench.subjects.hashes import our_file, our_file_hash
from betabench.subjects.user.function import UserSubject
from betabench.subjects.user.r_sources import r_sources
from support import python

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
CODE = {
    ".py": 'def f(x):\n    y = x\n    return g(f"{y:>{x}}", 2)\n',
    ".R": 'f <- function(x) {\n  y <- x\n  -1\n  paste("#", y, 2)\n}\n',
}


@pytest.mark.parametrize(
    ("suffix", "old", "new", "seen"),
    [
        *((suffix, "2)", "3)", True) for suffix in CODE),
        *((suffix, ", ", ", # why\n", False) for suffix in CODE),
        *((suffix, "\n", "\r\n", False) for suffix in CODE),
        (".py", "    y = x", '    """What."""\n    y = x', False),
        (".py", ":>", ":<", True),
        (".R", "x\n  -1", "x -1", True),
    ],
)
def test_only_code_counts(tmp_path, suffix, old, new, seen):
    before, after = tmp_path / f"before{suffix}", tmp_path / f"after{suffix}"
    before.write_bytes(CODE[suffix].encode())
    after.write_bytes(CODE[suffix].replace(old, new).encode())
    assert (our_file_hash(before) != our_file_hash(after)) == seen


def test_an_edit_to_the_library_reaches_the_cells_that_may_run_it_and_leaves_the_suite(tmp_path):
    for package in (ROOT / "betabench", ROOT / "algorithms" / "betadraw"):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "gen.py").write_text("import betadraw\ndef draw(a, b, size, rng): return betadraw.beta(a, b, size)\n")
    code = """
from betabench.plan.suite import code_is_unchanged
from betabench.subjects.catalogue import subject
from betabench.subjects.user.sources import sources_of
print(*(subject(name).code() for name in ("bb", "numpy", "johnk", "auto")), sources_of("gen.py:draw").code("draw"))
print(code_is_unchanged())
"""
    before = python(code, cwd=tmp_path).split()
    file = tmp_path / "betadraw/_methods/rejection/johnk.py"
    file.write_bytes(file.read_bytes().replace(b"rng.random()", b"(1 - rng.random())"))
    after = python(code, cwd=tmp_path).split()
    assert [old != new for old, new in zip(before, after, strict=True)] == [False, False, True, True, True, True]


@pytest.mark.parametrize(
    "name", [name for name in names() if subject(name).facts.language != "R" and not subject(name).missing()]
)
def test_all_of_our_code_that_a_timing_runs_is_in_its_hash(name):
    generator = subject(name)
    engine = "python" if "python" in generator.engines else generator.engines[0]
    workload = next(each for each in ("fixed", "dirichlet", "ppf", "power", "written") if each in generator.workloads)
    cases = (Case(shapes, engine, workload) for shapes in [(2.0, 5.0), (1.0, 1.0), (0.5, 2.0), (0.5, 0.8), (5.0, 5.0)])
    case = next((case for case in cases if not generator.refusal(case)), None)
    if case is None:  # it needs more cores, or another instruction set
        assert generator.facts.threads > 1 or generator.facts.instruction_set
        return
    timer, ran = generator.timer(case, 20, np.random.default_rng(1)), set()
    timer(1)
    sys.setprofile(lambda frame, event, _: ran.add((frame.f_globals.get("__name__", ""), frame.f_code)))
    timer(1)
    sys.setprofile(None)
    ours = {Path(code.co_filename) for module, code in ran if module.startswith(("betadraw", "betabench"))}
    ours = {file for file in ours if file.suffix == ".py" and file.parent.name != "model"}
    assert ours <= {*generator.code_files()}
    if engine in SUITE.engines.get(name, ()):
        assert ours <= {*map(our_file, FILES)}


def test_a_cell_names_only_the_libraries_that_it_calls():
    assert subject("bb").libraries("python").keys() == {"python", "numpy"}
    assert subject("bb").libraries("compiled").keys() == {"python", "numpy", "numba", "llvmlite"}
    assert "scipy" in subject("hinv").libraries("library")
    assert subject("numpy").libraries("library")["python"].count(".") == 1


def users_hash(name="gen.py:draw"):
    generator = UserSubject(name)
    generator.inspect(None)
    return generator.code()


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler is installed")
def test_a_users_shared_library_counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draw = "def draw(a, b, size, rng):\n    return rng.beta(a, b, size)\n"
    Path("gen.py").write_text(f"import ctypes\nLIBRARY = ctypes.CDLL('./mine.so')\n{draw}")
    found = []
    for number in (1, 2):
        code = f"int f(void) {{ return {number}; }}"
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", "mine.so"], input=code, text=True, check=True)
        found.append(users_hash())
    assert len({*found, UNKNOWN}) == 3
    Path("gen.py").write_text(f"import ctypes\n{draw}    ctypes.CDLL('./mine.so')\n")
    assert users_hash() == UNKNOWN


def test_a_users_module_counts_though_only_a_call_imports_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gen.py").write_text("def draw(a, b, size, rng):\n    import late\n")
    found = []
    for text in ("x = 1", "x = 2"):
        Path("late.py").write_text(text)
        found.append(users_hash())
    assert found[0] != found[1]


def test_two_functions_of_one_file_differ(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gen.py").write_text("def old(a, b, size, rng): return 1\ndef new(a, b, size, rng): return 2\n")
    assert users_hash("gen.py:old") != users_hash("gen.py:new")


def test_the_files_that_an_r_file_sources_count_in_their_order(tmp_path):
    (tmp_path / "gen.R").write_text("source('a.R'); source('b.R')")
    hashes = set()
    for first, second in ((1, 2), (1, 3), (2, 1)):
        (tmp_path / "a.R").write_text(f"x <- {first}")
        (tmp_path / "b.R").write_text(f"x <- {second}")
        hashes.add(r_sources(tmp_path / "gen.R")[0].code("draw"))
    assert len(hashes) == 3
