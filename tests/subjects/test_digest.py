"""A cell's digest changes with any edit that can change its time, and with no other."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from betabench.model.records import UNKNOWN
from betabench.model.shapes import Case
from betabench.subjects.catalogue import names, subject
from betabench.subjects.digest import effects, pieces, reach, sources
from betabench.subjects.digest.r_code import r_digest
from betabench.subjects.user.function import UserSubject
from support import python

ROOT = Path(__file__).parents[2]
TOY = {
    "main.py": """
from math import log
from betadraw import parts
from betadraw.parts import Vector, route, scale
LIMIT = 2
def root(x):
    return scale(-Vector(x)) + route("fast")(log(x)) + parts.LIMIT - LIMIT
""",
    "parts.py": """
import functools
LIMIT = 1
ROUTES = {}
class Vector:
    def __init__(self, x): self.x = x
    def __neg__(self): return 0 - self.x
    def unused(self): return 10
def register(function):
    ROUTES[function.__name__] = function
    return function
def route(name): return ROUTES[name]
@functools.singledispatch
def scale(x): return x
def spare(): return 20
""",
    "elsewhere.py": """
import os
from numba.extending import overload
from betadraw.parts import ROUTES, register, scale
@register
def fast(x): return x + 30
@scale.register(float)
def _(x): return x * 40
@overload(scale)
def compiled(x): return lambda x: x * 50
ROUTES["slow"] = 60
if os.name: os.environ["SETTING"] = "70"
""",
}


@pytest.fixture
def digest_of(tmp_path, monkeypatch):
    def forget():
        for cached in (sources.modules, pieces.pieces, effects.effects, reach.reached_code):
            cached.cache_clear()

    def digest(files, root="betadraw.main:root"):
        shutil.rmtree(package := tmp_path / "betadraw", ignore_errors=True)
        for name, text in {"__init__.py": "", **files}.items():
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_text(text)
        forget()
        return reach.reached_code((root,)).digest

    monkeypatch.setattr(sources, "_PACKAGES", {"betadraw": tmp_path / "betadraw"})
    yield digest
    forget()


def edited(*changes):
    files = TOY
    for old, new in changes:
        assert any(old in text for text in files.values())
        files = {name: text.replace(old, new) for name, text in files.items()}
    return files


@pytest.mark.parametrize(
    "changes",
    [
        [("0 - self.x", "-self.x")],
        *([(number, "99")] for number in ("30", "40", "50", "60", "70")),
        [("from math", "from numpy")],
        [("import log", "import log1p as log")],
        [("LIMIT = 1", "LIMIT = 3"), ("LIMIT = 2", "LIMIT = 1"), ("LIMIT = 3", "LIMIT = 2")],
        [("LIMIT = 2", "LIMIT = 2\nLIMIT += 1")],
        [("class Vector:", "class Vector(metaclass=type):")],
    ],
    ids=str,
)
def test_an_edit_that_can_change_the_time_is_seen(digest_of, changes):
    assert digest_of(edited(*changes)) != digest_of(TOY)


@pytest.mark.parametrize(
    "change",
    [
        ("10", "11"),
        ("20", "21"),
        ("def root(x):", 'def root(x: float):  # why\n    """What."""\n'),
        ("Vector", "Lanes"),
    ],
    ids=str,
)
def test_any_other_edit_is_not(digest_of, change):
    assert digest_of(edited(change)) == digest_of(TOY)


def test_the_files_and_folders_do_not_count(digest_of):
    renamed = edited(("from betadraw import parts", "from betadraw.deep import tools as parts"))
    moved = {name: text.replace("betadraw.parts", "betadraw.deep.tools") for name, text in renamed.items()}
    head, tail = moved["main.py"].split("LIMIT = 2\n")
    files = {
        "deep/__init__.py": "",
        "deep/tools.py": moved["parts.py"],
        "a_first.py": moved["elsewhere.py"],
        "limits.py": "LIMIT = 2\n",
        "deep/start.py": f"{head}from ..limits import LIMIT\nx = 'a global with the name of an argument'\n{tail}",
    }
    assert digest_of(files, "betadraw.deep.start:root") == digest_of(TOY)


def test_an_edit_to_the_library_reaches_only_the_cells_that_run_it(tmp_path):
    for package in (ROOT / "betabench", ROOT / "algorithms" / "betadraw"):
        shutil.copytree(package, tmp_path / package.name, ignore=shutil.ignore_patterns("__pycache__"))
    methods = ["bb", "johnk", "auto", "auto-2-workers", "numpy"]
    code = f"from betabench.subjects.catalogue import subject as s; print(*(s(m).code('').digest for m in {methods}))"
    before = [subject(method).code("").digest for method in methods]
    for file, old, new, changed in [
        ("betadraw/_methods/rejection/johnk.py", "rng.random()", "(1 - rng.random())", ["johnk"]),
        ("betadraw/_auto/lanes/simd.py", '_operation("fadd", "add")', '_operation("fadd")', ["auto", "auto-2-workers"]),
        ("betadraw/_engines.py", "total += trials", "total = total + trials", ["bb", "johnk"]),
    ]:
        text = (tmp_path / file).read_text(encoding="utf-8")
        (tmp_path / file).write_text(text.replace(old, new), encoding="utf-8")
        after = python(code, cwd=tmp_path).split()
        assert [method for method, *both in zip(methods, before, after, strict=True) if len({*both}) > 1] == changed
        before = after
    assert before[2] != before[3]


def definition_at(file, line):
    statements = ast.parse(Path(file).read_bytes()).body
    return next(next(sources.bound_names(each), "") for each in statements if line <= each.end_lineno)


@pytest.mark.parametrize(
    "name", [name for name in names() if subject(name).facts.language != "R" and not subject(name).missing()]
)
def test_all_of_our_code_that_a_timing_runs_is_in_its_digest(name):
    generator = subject(name)
    engine = "python" if "python" in generator.engines else generator.engines[0]
    workload = next(each for each in ("fixed", "dirichlet", "ppf", "power") if each in generator.workloads)
    cases = (Case(shapes, engine, workload) for shapes in [(2.0, 5.0), (1.0, 1.0), (0.5, 2.0), (0.5, 0.8), (5.0, 5.0)])
    case = next((case for case in cases if not generator.refusal(case)), None)
    if case is None:  # it needs a second core
        assert name == "auto-2-workers"
        return
    timer, ran = generator.timer(case, 20, np.random.default_rng(1)), set()
    timer(1)
    sys.setprofile(lambda frame, event, _: ran.add((frame.f_globals.get("__name__", ""), frame.f_code)))
    timer(1)
    sys.setprofile(None)
    ours = {
        (module, definition_at(code.co_filename, code.co_firstlineno))
        for module, code in ran
        if module.startswith(("betadraw", "betabench")) and code.co_filename.endswith(".py")
    }
    assert ours <= generator.code(engine).definitions


def test_a_cell_names_only_the_libraries_that_it_calls():
    assert subject("bb").libraries("python").keys() == {"python", "numpy"}
    assert subject("bb").libraries("compiled").keys() == {"python", "numpy", "numba", "llvmlite"}
    assert "scipy" in subject("hinv").libraries("library")
    assert subject("numpy").libraries("library")["python"].count(".") == 1


R_CODE = 'helper <- function(x) {\n  y <- x\n  -1\n}\nother <- 5\nf <- function(n) paste("#", helper(n), 2)\n'


@pytest.mark.parametrize(
    ("old", "new", "seen"),
    [("2)", "3)", True), ("x\n  -1", "x -1", True), ("other <- 5", "other <- 6", False), (", ", ", # why\n", False)],
)
def test_r_code(tmp_path, old, new, seen):
    for name, text in (("before.R", R_CODE), ("after.R", R_CODE.replace(old, new))):
        (tmp_path / name).write_text(text)
    assert (r_digest((tmp_path / "before.R",), ("f",)) != r_digest((tmp_path / "after.R",), ("f",))) == seen


@given(st.text('(){}[]"#\n<-ab ,'))
def test_any_text_has_an_r_digest(tmp_path_factory, text):
    (path := tmp_path_factory.mktemp("r") / "any.R").write_text(text)
    assert len(r_digest((path,), None)) == 12


def users_digest():
    generator = UserSubject("gen.py:draw")
    generator.inspect(None)
    return generator.code("library").digest


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler is installed")
def test_a_users_shared_library_counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draw = "def draw(a, b, size, rng):\n    return rng.beta(a, b, size)\n"
    Path("gen.py").write_text(f"import ctypes\nLIBRARY = ctypes.CDLL('./mine.so')\n{draw}")
    found = []
    for number in (1, 2):
        code = f"int f(void) {{ return {number}; }}"
        subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", "mine.so"], input=code, text=True, check=True)
        found.append(users_digest())
    assert len({*found, UNKNOWN}) == 3
    Path("gen.py").write_text(f"import ctypes\n{draw}    ctypes.CDLL('./mine.so')\n")
    assert users_digest() == UNKNOWN


def test_a_users_module_counts_though_only_a_call_imports_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gen.py").write_text("def draw(a, b, size, rng):\n    import late\n")
    found = []
    for text in ("x = 1", "x = 2"):
        Path("late.py").write_text(text)
        found.append(users_digest())
    assert found[0] != found[1]
