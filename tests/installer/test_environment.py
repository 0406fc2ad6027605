"""The pinned programs, installed through make from a small channel of our own making; and what CI insists on."""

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
from pathlib import Path

import pytest
import rattler
import yaml

from environment import pins

ROOT = Path(__file__).parents[2]
ACTIONLINT = shutil.which("actionlint", path=f"{ROOT / '.pinned/tools/bin'}{os.pathsep}{os.environ['PATH']}")
PLATFORM = str(rattler.Subdir.current())
needs_sh = pytest.mark.skipif(os.name == "nt", reason="the stand-in programs are shell scripts")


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
    """Its Python is a script that notes its arguments, and makes an empty virtual environment."""
    shutil.copytree(ROOT / "environment", (folder := tmp_path / "checkout") / "environment")
    shutil.copy(ROOT / "Makefile", folder)
    python = '#!/bin/sh\n[ "$2" = venv ] && mkdir -p "$3" && echo "home = $0" >"$3/pyvenv.cfg"\nexit 0\n'
    lock = package(tmp_path, "python", "python", python) + package(tmp_path, "r-base", "Rscript", "#!/bin/sh\n")
    (folder / "environment" / "locks" / f"study-{PLATFORM}.lock").write_text(lock)
    (installer := folder / ".pinned" / "cache" / "rattler").mkdir(parents=True)
    (installer / "rattler").symlink_to(Path(rattler.__file__).parent)
    (installer / ".installed").touch()
    return folder


def make(checkout, *settings, mirror="."):
    given = {
        name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "PYTHON", "VENV", "PIN"))
    }
    given["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{given['PATH']}"
    given["CONDA_CHANNEL_ALIAS"] = mirror if "://" in mirror else (checkout.parent / mirror).as_uri()
    done = subprocess.run(["make", "environment", *settings], cwd=checkout, env=given, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, json.loads((checkout / ".venv" / "betabench-pinned.json").read_text())


@pytest.fixture
def server(tmp_path):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as serving:
        threading.Thread(target=serving.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{serving.server_port}"
        serving.shutdown()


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


@needs_sh
def test_an_existing_environment_keeps_its_python_and_gets_the_pinned_r(checkout):
    existing_venv(checkout)
    shown, note = make(checkout)
    assert ("keeps the Python that made it" in shown, Path(note["rscript"]).exists()) == (True, True)
    assert (checkout / ".venv" / "pyvenv.cfg").read_text() == "home = elsewhere\n"


@needs_sh
@pytest.mark.parametrize("trouble", ["opted out", "unreachable", "another hash", "another hash on disk"])
def test_without_conda_forge_it_says_what_is_lost_and_records_why(checkout, server, trouble):
    existing_venv(checkout)
    if "hash" in trouble:
        lock = checkout / "environment" / "locks" / f"study-{PLATFORM}.lock"
        lock.write_text(re.sub("[0-9a-f]{64}", "0" * 64, lock.read_text()))
    settings = ["PINNED=0"] if trouble == "opted out" else []
    shown, note = make(checkout, *settings, mirror={"unreachable": "nowhere", "another hash": server}.get(trouble, "."))
    assert list(note) == ["reason"]
    assert f"on the PATH, as {note['reason']}. Interpreted times" in shown
    assert ("PINNED=0" in note["reason"]) == (trouble == "opted out")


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
