"""A user's generator in C or in R, and the peers that are called as a C one is."""

import gzip
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from betabench.machine.isolation import Failure
from betabench.measure.timed_output import TimedOutput
from betabench.model.cell import Cell
from betabench.model.errors import GeneratorError, InputError
from betabench.model.records import UNKNOWN
from betabench.model.shapes import Case
from betabench.runner.timing_workers import _suspects_apart
from betabench.subjects.c import building
from betabench.subjects.catalogue import subject
from betabench.subjects.peers.gsl import Gsl
from betabench.subjects.user import c_function, r_function
from betabench.subjects.user.r_sources import r_sources
from support import betabench, experiment_file, exported, needs_cc, needs_r

pytestmark = pytest.mark.slow

C = """
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#define GENERATOR(name) int name(double a, double b, size_t n, uint64_t seed, double *out)
GENERATOR(power) { /* right where b is 1 */
    for (size_t i = 0; i < n; i++) {
        uint64_t z = seed += 0x9e3779b97f4a7c15;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
        z = (z ^ z >> 27) * 0x94d049bb133111eb;
        out[i] = pow(((z ^ z >> 31) >> 11) * 0x1p-53, 1 / a);
    }
    return b != 1;
}
GENERATOR(faulty) {
    static int checked_here;
    if (a == 3) abort();
    if (a == 4 && !checked_here) { /* in any process but the first, so only once it is being timed */
        if (!fopen("checked", "wx")) abort();
        checked_here = 1;
    }
    return power(a, b, n, seed, out);
}
GENERATOR(lazy) { return power(a, 1, n - 1, seed, out); }
GENERATOR(eager) { return power(a, 1, n + 1, seed, out); }
GENERATOR(seven) { return 7; }
GENERATOR(reseeded) { static uint64_t last; int same = seed == last; last = seed; *out = 0.5; return 2 * same; }
"""
R = """
rm(list = ls())
source("helper.R")
seed <- input <- 1
cat("loading\\n")
my.draw <- function(n, a, b) if (b == 1) helper(n, a, b)
faulty <- function(n, a, b) switch(a, stop("no luck"), runif(n + 1), print(runif(n)), "text", quit("no"), rep(0.5, n))
"""
RNG = np.random.default_rng(1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("their folder")
    for name, text in {"own.c": C, "own.R": R, "helper.R": "helper <- rbeta", "text.so": "words"}.items():
        (path / name).write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def library(folder):
    subprocess.run(["cc", "-shared", "-fPIC", "own.c", "-o", "own.so", "-lm"], cwd=folder, check=True)
    return folder / "own.so"


def draw(name, a, b):
    return subject(name).source(Case((float(a), float(b)), "library"))(10, RNG)


@needs_cc
@needs_r
def test_both_are_timed_from_outside_the_folder_and_a_crash_costs_one_cell(folder, library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    methods = [f"{library}:faulty", f"{folder}/own.R:my.draw"]
    file = experiment_file(tmp_path, methods=methods, shapes=[[2, 1], [3, 1], [4, 1], [2, 2]], size=100)
    done = betabench("run", file, "--quick", "--results", "results")
    assert done.exit_code == 1, done.output
    statuses = {(row["method"], float(row["alpha"]), float(row["beta"])): row["status"] for row in exported("results")}
    for name, faults in (("own.so:faulty", ["failed", "crashed"]), ("own.R:my.draw", ["ok", "ok"])):
        assert [statuses[name, *pair] for pair in ((2, 1), (3, 1), (4, 1), (2, 2))] == ["ok", *faults, "outside domain"]
        assert list(subject(name).files()) == (["own.so"] if ".so" in name else ["own.R", "helper.R"])
    assert not [path for path in Path("results").rglob("*.gz") if b"their folder" in gzip.decompress(path.read_bytes())]
    assert "÷ own.so:faulty" in betabench("show", "--baseline", "own.so:faulty", "--results", "results").output
    assert "own.R:my.draw" in betabench("recommend", 2, 1, "--size", 100, "--results", "results").output
    with (folder / "helper.R").open("a") as helper:
        helper.write("\nmore <- 1\n")
    assert subject("own.R:my.draw").edited() == "helper.R"


@needs_cc
@pytest.mark.parametrize(
    ("symbol", "words"), [("lazy", "left 1 of 10 values unwritten"), ("eager", "outside out"), ("seven", "returned 7")]
)
def test_a_c_function_that_breaks_the_contract(library, symbol, words):
    with pytest.raises(GeneratorError, match=words):
        draw(f"{library}:{symbol}", 2, 1)


@needs_cc
def test_each_timed_call_gets_a_fresh_seed(library):
    assert subject(f"{library}:reseeded").timer(Case((2.0, 1.0), "library"), 1, RNG)(100) > 0


@needs_cc
def test_the_hash_follows_the_library(library, tmp_path):
    (copy := tmp_path / "copy.so").write_bytes(library.read_bytes() + b"\0")
    assert c_function._sources(f"{copy}:power").code("power") != c_function._sources(f"{library}:power").code("power")


def test_a_crash_elsewhere_puts_each_c_function_in_a_process_of_its_own():
    cells = [Cell("time", name, "library", (2.0, 1.0), 10) for name in ("numpy", "x.so:f", "r")]
    for place in (None, 0):
        parts = _suspects_apart(cells, Failure("crashed", "", place))
        assert [[cell.method for cell in part] for part in parts] == [["numpy", "r"], ["x.so:f"]]
    assert not _suspects_apart(cells, Failure("crashed", "", 1))


@needs_r
def test_an_r_function_that_breaks_the_contract(folder):
    name = subject(f"{folder}/own.R:faulty").name
    for a, words in enumerate(["R error: no luck", "length 11, and n was 10", "printed", "character", "ended"], 1):
        with pytest.raises(GeneratorError, match=words):
            draw(name, a, 1)
    timer = TimedOutput(Cell("time", name, "library", (6.0, 1.0), 500), RNG)
    timer(2)
    assert "while it was timed" in timer.fault(1e-8)
    with pytest.raises(GeneratorError, match="no function 'absent'; it defines faulty"):
        r_function._session(f"{folder}/own.R:absent")


@pytest.mark.parametrize(
    ("code", "known"),
    [
        ("source('b.R') # source(x)", True),
        ("source(name)", False),
        ("lapply(x, source)", False),
        ("dyn.load(x)", False),
    ],
)
def test_an_r_hash_is_unknown_unless_all_the_code_is_seen(code, known, tmp_path):
    (tmp_path / "a.R").write_text(code, encoding="utf-8")
    (tmp_path / "b.R").write_text("library(one); two::f()", encoding="utf-8")
    found, packages = r_sources(tmp_path / "a.R")
    assert (found.code("f") != UNKNOWN, packages) == (known, ["one", "two"] * known)


@needs_cc
def test_errors_name_their_cause(folder, library, monkeypatch):
    monkeypatch.chdir(folder)
    names = {
        "own.R": "own.R:draw",
        "own.so": "own.so:draw",
        "own.so:": "no function",
        "-": "--data",
        "own.c:f": "build",
    }
    for name, words in names.items():
        with pytest.raises(InputError, match=words):
            subject(name)
    for name, words in {"no.so:f": "no file no.so", "own.so:f": "no symbol 'f'", "text.so:f": "does not load"}.items():
        with pytest.raises(InputError, match=words):
            c_function._load(name)


@needs_cc
def test_a_peer_says_what_it_lacks(monkeypatch):
    peer = Gsl()
    peer.shim = replace(peer.shim, version_header="no/such/header.h")
    assert "libgsl-dev" in peer.missing()
    monkeypatch.setenv("CC", "no-such-compiler")
    monkeypatch.setattr(building, "_macro", building._macro.__wrapped__)
    assert "C compiler is not installed" in peer.missing()


@needs_cc
def test_homebrews_headers_are_found(tmp_path, monkeypatch):
    (tmp_path / "include").mkdir()
    (tmp_path / "include" / "brewed.h").write_text('#define BREWED "1.2"\n')
    monkeypatch.setenv("HOMEBREW_PREFIX", str(tmp_path))
    assert building.library_version(building.Shim("c", "", "brewed.h", "BREWED")) == "1.2"
