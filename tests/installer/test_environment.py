"""The pinned programs, installed through make from a small channel of our own making; and what CI insists on."""

import contextlib
import functools
import hashlib
import http.server
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import threading
import time
from pathlib import Path

import pytest
import rattler
import yaml

from environment import pins

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
ACTIONLINT = shutil.which("actionlint", path=f"{ROOT / '.pinned/tools/bin'}{os.pathsep}{os.environ['PATH']}")
OLDEST_PYTHON = ROOT / ".pinned/tools/bin/python3.9"
needs_oldest_python = pytest.mark.skipif(not OLDEST_PYTHON.exists(), reason="`make tools` installs Python 3.9")
PLATFORM = str(rattler.Platform.current())
needs_sh = pytest.mark.skipif(os.name == "nt", reason="the stand-in programs are shell scripts")
PYTHON = """#!/bin/sh
if [ "$2" = venv ]; then
    mkdir -p "$3/bin" && echo "home = $0" >"$3/pyvenv.cfg" && cp "$0" "$3/bin/python" && cp "$0" "$3/bin/betabench"
fi
case "$0" in */betabench) echo "$@" >>commands ;; esac
"""
"""It makes a virtual environment whose Python does nothing, and whose betabench notes its arguments."""


def package(channel, name, program, script):
    index = {"name": name, "version": "3.13", "build": "0", "build_number": 0, "subdir": PLATFORM, "depends": []}
    paths = {"paths_version": 1, "paths": [{"_path": f"bin/{program}", "path_type": "hardlink"}]}
    files = {"info/index.json": json.dumps(index), "info/paths.json": json.dumps(paths), f"bin/{program}": script}
    (path := channel / "conda-forge" / PLATFORM / f"{name}-3.13-0.tar.bz2").parent.mkdir(parents=True, exist_ok=True)
    with tarfile.open(path, "w:bz2") as archive:
        for member, text in files.items():
            info = tarfile.TarInfo(member)
            info.size, info.mode = len(text), 0o755
            archive.addfile(info, io.BytesIO(text.encode()))
    return f"{PLATFORM}/{path.name} {hashlib.sha256(path.read_bytes()).hexdigest()} {path.stat().st_size}\n"


@pytest.fixture
def checkout(tmp_path):
    """A fresh clone whose lock names stand-ins for Python and R."""
    shutil.copytree(ROOT / "environment", (folder := tmp_path / "checkout") / "environment")
    shutil.copy(ROOT / "Makefile", folder)
    for name in ("pyproject.toml", "constraints.txt", "algorithms/betadraw/VERSION"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    lock = package(tmp_path, "python", "python", PYTHON) + package(tmp_path, "r-base", "Rscript", "#!/bin/sh\n")
    (folder / "environment" / "locks" / f"study-{PLATFORM}.lock").write_text(lock)
    (installer := folder / ".pinned" / "cache" / "rattler").mkdir(parents=True)
    (installer / "rattler").symlink_to(Path(rattler.__file__).parent)
    (installer / ".installed").touch()
    return folder


def run_make(checkout, *arguments, mirror=".", python=sys.executable):
    given = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("MAKE", "PYTHON", "VENV", "PIN", "TIMER"))
    }
    given["PATH"] = f"{Path(python).parent}{os.pathsep}{given['PATH']}"
    given["CONDA_CHANNEL_ALIAS"] = mirror if "://" in mirror else (checkout.parent / mirror).as_uri()
    return subprocess.run(["make", *arguments], cwd=checkout, env=given, capture_output=True, text=True, timeout=120)


def make(checkout, *settings, mirror="."):
    done = run_make(checkout, "environment", *settings, mirror=mirror)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads((checkout / ".venv" / "betabench-pinned.json").read_text())


@contextlib.contextmanager
def serve(folder, handler_class=http.server.SimpleHTTPRequestHandler):
    handler = functools.partial(handler_class, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as serving:
        threading.Thread(target=serving.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{serving.server_port}"
        serving.shutdown()


@pytest.fixture
def server(tmp_path):
    with serve(tmp_path) as address:
        yield address


def existing_venv(checkout):
    (checkout / ".venv" / "bin").mkdir(parents=True)
    (checkout / ".venv" / "pyvenv.cfg").write_text("home = elsewhere\n")
    (checkout / ".venv" / "bin" / "python").write_text("#!/bin/sh\n")
    (checkout / ".venv" / "bin" / "python").chmod(0o755)


@needs_sh
def test_it_installs_once_and_takes_up_an_install_that_was_cut_short(checkout, server):
    shown, note = make(checkout, mirror=server)
    assert "from conda-forge into .pinned/study" in shown
    assert note["rscript"] == str(checkout / ".pinned/study/bin/Rscript")
    assert ".pinned/study/bin/python" in (checkout / ".venv" / "pyvenv.cfg").read_text()
    assert make(checkout, mirror="nowhere") == ("", note)
    (checkout / ".pinned" / "study.installed").unlink()
    Path(note["rscript"]).unlink()
    assert make(checkout)[1] == note
    assert Path(note["rscript"]).exists()


@needs_oldest_python
@pytest.mark.parametrize(("goal", "venv"), [("bench", ".venv"), ("report", ".venv/report-only")])
def test_make_starts_with_the_oldest_python_and_goes_on_with_the_pinned_one(checkout, goal, venv):
    done = run_make(checkout, goal, python=OLDEST_PYTHON)
    assert done.returncode == 0, done.stderr
    assert ".pinned/study/bin/python" in (checkout / venv / "pyvenv.cfg").read_text()


@needs_oldest_python
@pytest.mark.parametrize("arguments", [["bench", "PINNED=0"], ["bench", "PYTHON=python3"], ["report", "PINNED=0"]])
def test_the_oldest_python_cannot_stand_in_for_the_pinned_one(checkout, arguments):
    done = run_make(checkout, *arguments, python=OLDEST_PYTHON)
    assert (done.returncode, "is too old" in done.stderr, "Traceback" in done.stderr) == (2, True, False)
    assert not list(checkout.rglob("pyvenv.cfg"))


@needs_sh
def test_an_existing_environment_keeps_its_python_and_gets_the_pinned_r(checkout):
    existing_venv(checkout)
    shown, note = make(checkout)
    assert ("keeps the Python that made it" in shown, Path(note["rscript"]).exists()) == (True, True)
    assert (checkout / ".venv" / "pyvenv.cfg").read_text() == "home = elsewhere\n"


@needs_sh
@pytest.mark.parametrize("trouble", ["opted out", "unreachable", "not on the server"])
def test_without_conda_forge_it_says_what_is_lost_and_records_why(checkout, server, trouble):
    existing_venv(checkout)
    settings = ["PINNED=0"] if trouble == "opted out" else []
    shown, note = make(checkout, *settings, mirror=f"{server}/nowhere" if "server" in trouble else "nowhere")
    assert list(note) == ["reason"]
    assert f"on the PATH, as {note['reason']}. Interpreted times" in shown
    assert ("PINNED=0" in note["reason"]) == (trouble == "opted out")


@needs_sh
@pytest.mark.parametrize("source", ["server", "disk"])
@pytest.mark.parametrize("change", ["another package", "no archive"])
def test_a_wrong_hash_stops_make_bench(checkout, server, source, change):
    package(checkout.parent, "r-base", "Rscript", "#!/bin/sh\n# changed\n")
    if change == "no archive":
        next(checkout.parent.glob("conda-forge/*/r-base-*")).write_text("damaged")
    existing_venv(checkout)
    done = run_make(checkout, "bench", mirror=server if source == "server" else ".")
    assert (done.returncode, "pinned hash" in done.stderr, "Traceback" in done.stderr) == (2, True, False), done.stderr
    assert not (checkout / ".venv" / "betabench-pinned.json").exists()
    assert not (checkout / ".pinned" / "study.installed").exists()


@needs_sh
def test_a_wrong_hash_stops_the_install_of_the_tools(checkout, server):
    lock = package(checkout.parent, "actionlint", "actionlint", "#!/bin/sh\n")
    (checkout / "environment" / "locks" / f"tools-{PLATFORM}.lock").write_text(lock)
    package(checkout.parent, "actionlint", "actionlint", "#!/bin/sh\n# changed\n")
    done = run_make(checkout, "tools", mirror=server)
    assert (done.returncode, "pinned hash" in done.stderr) == (2, True)


class SlowLink(http.server.SimpleHTTPRequestHandler):
    def copyfile(self, source, outputfile):
        content = source.read()
        for index in range(len(content)):
            outputfile.write(content[index : index + 1])
            time.sleep(3 / len(content))


class SilentLink(http.server.SimpleHTTPRequestHandler):
    def copyfile(self, source, outputfile):
        outputfile.write(source.read(10))
        self.rfile.read()  # until the client hangs up


@needs_sh
@pytest.mark.parametrize(("link", "installed"), [(SlowLink, True), (SilentLink, False)])
def test_only_silence_ends_a_download(checkout, link, installed):
    source = checkout / "environment" / "conda_forge.py"
    source.write_text(source.read_text().replace("_SILENT_SECONDS = 300", "_SILENT_SECONDS = 2"))
    with serve(checkout.parent, link) as address:
        assert ("rscript" in make(checkout, mirror=address)[1]) == installed


@needs_sh
def test_a_report_installs_no_r_and_a_later_run_is_pinned(checkout):
    # The stand-in makes the report's virtual environment, so nothing comes from PyPI. Other installs are real.
    script = PYTHON + '[ "$3" = venv ] && exec "$0" -m venv "$5"\n'
    script += f'[ "$2" != environment ] || exec "{sys.executable}" "$@"\n'
    (own_python := checkout.parent / "python").write_text(script)
    own_python.chmod(0o755)
    assert run_make(checkout, "report", f"PYTHON={own_python}").returncode == 0
    assert not (checkout / ".pinned" / "study").exists()
    assert run_make(checkout, "bench").returncode == run_make(checkout, "report").returncode == 0
    assert ".pinned/study/bin/python" in (checkout / ".venv" / "pyvenv.cfg").read_text()
    assert Path(json.loads((checkout / ".venv" / "betabench-pinned.json").read_text())["rscript"]).exists()
    assert not (checkout / ".venv" / "report-only").exists()
    commands = [line.split()[0] for line in (checkout / "commands").read_text().splitlines()]
    assert commands == ["report", "run", "report", "report"]


@needs_sh
@pytest.mark.parametrize(("settings", "flags"), [([], []), (["TIMER=pyperf"], ["--timer", "pyperf"])])
def test_make_bench_passes_on_the_timer(checkout, settings, flags):
    assert run_make(checkout, "bench", *settings).returncode == 0
    assert (checkout / "commands").read_text().splitlines()[0].split() == ["run", "--results", "results", *flags]


@pytest.mark.parametrize("platform", ["linux-64", "linux-aarch64"])
def test_the_locks_hold_the_pinned_versions_with_hashes_and_no_host(platform):
    packages = pins.read_lock("study", platform)
    for each in packages:
        assert re.fullmatch(rf"({platform}|noarch)/[^/:]+", each.path)
        assert re.fullmatch("[0-9a-f]{64}", each.sha256)
    for name, version in pins.SETS["study"].items():
        assert any(each.path.startswith(f"{platform}/{name}-{version}-") for each in packages)


@pytest.mark.skipif(not ACTIONLINT, reason="actionlint is not installed")
def test_the_workflow():
    done = subprocess.run([ACTIONLINT, *ROOT.glob(".github/workflows/*.yml")], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_workflows_report_keeps_the_hidden_list_of_its_files():
    """Without that list, `betabench report` refuses to render into the downloaded folder."""
    steps = yaml.safe_load((ROOT / ".github/workflows/bench.yml").read_text())["jobs"]["report"]["steps"]
    (upload,) = (step["with"] for step in steps if "upload-artifact" in step.get("uses", ""))
    assert "reports" in upload["path"].split()
    assert upload["include-hidden-files"] is True


def test_in_ci_a_skipped_test_fails(tmp_path):
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "test_one.py").write_text("import pytest\n@pytest.mark.skip('no R')\ndef test_r(): pass\n")
    command = [sys.executable, "-m", "pytest", "-q", tmp_path]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"NO_SKIPS": "1"}, capture_output=True, text=True)
    assert (done.returncode, "this was skipped: Skipped: no R" in done.stdout) == (1, True), done.stdout
