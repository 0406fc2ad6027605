"""What is installed and built on other platforms and Pythons."""

import importlib.util
import os
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64", "python_version": "3.13"}
OTHERS = [
    INTEL_MAC | {"platform_machine": "arm64"},
    INTEL_MAC | {"sys_platform": "linux"},
    INTEL_MAC | {"sys_platform": "win32", "platform_machine": "AMD64"},
    INTEL_MAC | {"python_version": "3.14"},  # no wheel exists, so one from conda must be left in place
]
LAST_FOR_INTEL_MAC = {"numba": "0.62.1", "llvmlite": "0.45.1"}
FIRST_WITHOUT = {"numba": "0.63.0", "llvmlite": "0.46.0"}


def dependencies(project):
    return tomllib.loads((ROOT / project / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]


def build_dependencies():
    pytest.importorskip("hatchling")
    spec = importlib.util.spec_from_file_location("hatch_build", ROOT / "algorithms/hatch_build.py")
    spec.loader.exec_module(hook := importlib.util.module_from_spec(spec))
    return hook.ExtensionModule.dependencies(None)


def allows(requirements, name, version, platform):
    own = (each for each in map(Requirement, requirements) if each.name == name)
    return all(version in each.specifier for each in own if not each.marker or each.marker.evaluate(platform))


@pytest.mark.parametrize("asker", [".", "algorithms", "the build hook"])
@pytest.mark.parametrize("name", ["numba", "llvmlite"])
def test_only_an_intel_mac_is_held_to_its_last_wheel(asker, name, monkeypatch):
    monkeypatch.delenv("BETADRAW_BUILD", raising=False)
    requirements = build_dependencies() if asker == "the build hook" else dependencies(asker)
    assert allows(requirements, name, LAST_FOR_INTEL_MAC[name], INTEL_MAC)
    assert not allows(requirements, name, FIRST_WITHOUT[name], INTEL_MAC)
    assert all(allows(requirements, name, FIRST_WITHOUT[name], platform) for platform in OTHERS)


@pytest.mark.parametrize("project", [".", "algorithms"])
def test_any_newer_scipy_may_stay(project):
    assert allows(dependencies(project), "scipy", "99", {})


@pytest.mark.parametrize("linked_as", ["native.abi3-x86_64-linux-gnu.so", "native.cp315-win_amd64.pyd"])
def test_the_module_has_one_name_whatever_setuptools_calls_it(linked_as, tmp_path, monkeypatch):
    pytest.importorskip("setuptools")
    from betadraw._prebuilt import build

    (linked := tmp_path / linked_as).write_text("new")
    (into := tmp_path / "into").mkdir()
    monkeypatch.setattr(build, "_emit", lambda *arguments: None)
    monkeypatch.setattr(build, "_link", lambda *arguments: linked)
    module = build.build(into)
    assert [*into.iterdir()] == [module] == [into / ("native.pyd" if os.name == "nt" else "native.abi3.so")]
    assert module.read_text() == "new"
