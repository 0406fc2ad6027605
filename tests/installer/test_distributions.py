"""The two distributions build and install with no package index, and betabench refuses another betadraw."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
VERSION = (ROOT / "algorithms/betadraw/VERSION").read_text("utf-8").strip()
LEFT_OVER = "native.abi3.so"
QUICK_BUILD = """
import pathlib, sys
pathlib.Path(sys.argv[sys.argv.index("--into") + 1], "native.abi3.so").write_text("new")
"""
"""It stands in for the real build, which takes a minute and which test_older_cpus.py runs."""


def run(*command, cwd, path="", **variables):
    given = os.environ | {"PYTHONPATH": str(path), "BETADRAW_BUILD": "none"} | variables
    return subprocess.run(list(map(str, command)), cwd=cwd, env=given, capture_output=True, encoding="utf-8")


def succeed(*command, **options):
    done = run(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def install(source, site):
    """pip builds a wheel from the source, and installs that."""
    options = "--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--no-cache-dir", "--target", site
    succeed(sys.executable, "-m", "pip", "install", *options, source, cwd=site.parent)
    (distribution,) = distributions(path=[str(site)])
    return distribution


def sdist(project, folder):
    succeed(sys.executable, "-m", "hatchling", "build", "--target", "sdist", "--directory", folder, cwd=project)
    (archive,) = folder.glob("*.tar.gz")
    return archive


def files(package):
    found = (path.relative_to(package) for path in package.rglob("*") if path.is_file())
    return {path for path in found if "__pycache__" not in path.parts}


def sources(checkout):
    return files(checkout / "algorithms/betadraw") - {Path("_prebuilt", LEFT_OVER)}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """The project as it is now, committed or not, and without its bulky results."""
    pytest.importorskip("hatchling")
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("algorithms", "betabench", "experiments"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", "*.pyd"))
    (folder / "algorithms/betadraw/_prebuilt" / LEFT_OVER).write_text("stale")
    (folder / "results").mkdir()
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore", "results/published.txt"):
        shutil.copy(ROOT / name, folder / name)
    return folder


@pytest.fixture(scope="module")
def both(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("both")
    install(sdist(checkout, folder), folder / "site")
    return folder / "site"


@pytest.mark.parametrize(
    "route", ["sdist", pytest.param("git", marks=pytest.mark.skipif(not shutil.which("git"), reason="there is no git"))]
)
def test_the_library_installs_alone(route, checkout, tmp_path):
    if route == "git":
        git = "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
        for arguments in (["init"], ["add", "algorithms"], ["commit", "--message", "Add the library"]):
            succeed(*git, *arguments, cwd=checkout)
        source = f"git+{checkout.as_uri()}#subdirectory=algorithms"
    else:
        source = sdist(checkout / "algorithms", tmp_path)
    library = install(source, site := tmp_path / "site")
    assert (library.name, library.version) == ("betadraw", VERSION)
    assert {re.split("[<>]", each)[0] for each in library.requires} == {"llvmlite", "numba", "numpy", "scipy"}
    assert {path.name for path in site.iterdir()} == {"betadraw", f"betadraw-{VERSION}.dist-info"}
    assert files(site / "betadraw") == sources(checkout) >= {Path("py.typed")}
    assert library.read_text("licenses/LICENSE") == (ROOT / "LICENSE").read_text("utf-8")
    assert {each.group for each in library.entry_points} == {"numba_extensions", "pyinstaller40"}


def test_the_top_level_installs_both(both, checkout, tmp_path):
    assert files(both / "betadraw") == sources(checkout)
    assert not [each for each in next(distributions(path=[str(both)])).requires if "betadraw" in each]
    assert succeed(sys.executable, "-m", "betabench", "--version", cwd=tmp_path, path=both).endswith(VERSION)


@pytest.fixture
def copy(checkout, tmp_path):
    """A checkout to change. It has no .gitignore to keep a module out."""
    return shutil.copytree(checkout, tmp_path / "copy", ignore=shutil.ignore_patterns(".git*"))


def build_wheel(project, *options, **variables):
    return run(
        sys.executable, "-m", "hatchling", "build", *(options or ("--target", "wheel")), cwd=project, **variables
    )


def modules_in(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".so")}


@pytest.mark.parametrize("project", [".", "algorithms"])
def test_only_a_new_module_is_shipped_and_it_tags_the_wheel(project, copy, tmp_path):
    (copy / "algorithms/betadraw/_prebuilt/build.py").write_text(QUICK_BUILD)
    with tarfile.open(sdist(copy / project, tmp_path)) as archive:
        assert not [name for name in archive.getnames() if name.endswith(".so")]
    assert build_wheel(copy / project, BETADRAW_BUILD="").returncode == 0
    (wheel,) = (copy / project).glob("dist/*-cp311-abi3-*.whl")
    assert "manylinux" not in wheel.name
    assert modules_in(wheel) == {"betadraw/_prebuilt/native.abi3.so": b"new"}


def test_an_editable_install_builds_in_place(copy):
    (folder := copy / "algorithms/betadraw/_prebuilt").joinpath("build.py").write_text(QUICK_BUILD)
    assert build_wheel(copy, "--hooks-only", "--target", "wheel:editable", BETADRAW_BUILD="").returncode == 0
    assert (folder / LEFT_OVER).read_text() == "new"


@pytest.mark.skipif(os.name == "nt", reason="CC does not choose the compiler there")
def test_without_a_compiler_the_wheel_is_pure_unless_the_module_is_required(copy):
    refused = build_wheel(copy / "algorithms", BETADRAW_BUILD="required", CC="no-such-compiler")
    assert (refused.returncode, "C compiler" in refused.stderr, "Traceback" in refused.stderr) == (1, True, False)
    assert build_wheel(copy / "algorithms", BETADRAW_BUILD="", CC="no-such-compiler").returncode == 0
    (wheel,) = copy.glob("algorithms/dist/*-py3-none-any.whl")
    assert not modules_in(wheel)


def test_the_two_projects_ask_the_same_of_the_library():
    top, library = (
        tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
        for folder in (ROOT, ROOT / "algorithms")
    )
    assert set(library["dependencies"]) <= set(top["dependencies"])
    for key in ("requires-python", "license", "entry-points"):
        assert library[key] == top[key]


@pytest.mark.parametrize(("version", "words"), [("9.9", "holds 9.9."), (None, "holds another version.")])
def test_another_betadraw_is_refused(version, words, both, tmp_path):
    (other := tmp_path / "betadraw").mkdir()
    (other / "__init__.py").write_text("raise ImportError")
    if version:
        (other / "VERSION").write_text(version)
    (script,) = both.glob("bin/betabench*")
    for command in ([sys.executable, "-m", "betabench"], [sys.executable, script]):
        done = run(*command, "list", cwd=tmp_path, path=f"{tmp_path}{os.pathsep}{both}")
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
        assert done.stderr.startswith(f"error: betabench {VERSION} needs betadraw {VERSION}, but {other} {words}")


def test_what_an_uninstalled_betadraw_leaves_is_refused(both, tmp_path):
    for path in both.glob("betabench*"):
        shutil.copytree(path, tmp_path / path.name)
    (tmp_path / "betadraw" / "__pycache__").mkdir(parents=True)
    code = "import betabench; print(betabench.library_mismatch())"
    assert "but none is installed" in succeed(sys.executable, "-S", "-c", code, cwd=tmp_path)
