"""The examples in the README and the docs run, and the docs keep up with the code."""

import os
import re
import shlex
import subprocess
import sysconfig
from pathlib import Path

import pytest

from betabench.plan.experiment import load
from support import betabench, needs_cc, needs_r

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "algorithms" / "README.md"]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for code in blocks(page, "python"):
        exec(code, {})
    for text in blocks(page, "toml"):
        (tmp_path / "example.toml").write_text(text, encoding="utf-8")
        assert load(tmp_path / "example.toml").methods
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("betabench ")]
    assert len(lines) >= 3
    return [shlex.split(line, comments=True)[1:] for line in lines]


def test_the_readmes_commands(monkeypatch):
    monkeypatch.chdir(ROOT)
    for command in commands(PAGES[0]):
        assert betabench(*command).exit_code == 0, command


def test_the_researchers_loop_from_an_empty_folder(tmp_path, monkeypatch):
    page = ROOT / "docs" / "checking.md"
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "python") + blocks(page, "toml"):
        Path(text.split()[1]).write_text(text, encoding="utf-8")
    shown = {}
    for command in (each for each in commands(page) if not re.search(r"\.(so|R):|--command|--data", " ".join(each))):
        done = betabench(*command, *["--quick"] * (command[0] == "run"))
        by_speed = re.search("(FAIL|UNDECIDED): .*gen.py:draw (is|may be)", done.output)  # which is not under test
        assert done.exit_code == 0 or by_speed, done.output
        shown[command[0]] = done.output
    assert all(words in shown["run"] for words in ("÷ numpy", "gen.py:draw", "mean of 2", "baseline", "index.html"))
    assert "÷ bb" in shown["show"]
    assert "after ÷ before" in shown["compare"]
    assert 'href="own.html"' in Path("report/index.html").read_text(encoding="utf-8")
    assert "÷ numpy" in Path("report/own.html").read_text(encoding="utf-8")


@needs_r
def test_adding_a_column_in_r(tmp_path, monkeypatch):
    page = ROOT / "docs" / "running.md"
    monkeypatch.chdir(tmp_path)
    (text,) = [text for text in blocks(page, "r") if text.split()[1] == "gen.R"]
    Path("gen.R").write_text(text, encoding="utf-8")
    (script,) = [script for script in blocks(page, "sh") if "--with" in script]
    run, show = (shlex.split(line)[1:] for line in script.splitlines()[:2])
    ran = betabench(*run, "--quick", "--timer", "quiet", "--engine", "r", "--method", "ba")  # one rival, to save time
    assert ran.exit_code == 0, ran.output
    assert re.search(r"table07\. R.*\n.*÷ ba.*\n(  .*\n)*  .*gen.R:draw", betabench(*show).output)
    trials = betabench("show", "table03").output
    assert "gen.R:draw counted" in trials
    assert float(re.search(r"^  50  50 .*  ([\d.]+) \(\S+\)$", trials, re.MULTILINE)[1]) == pytest.approx(
        1.13, abs=0.08
    )


@pytest.mark.parametrize(
    ("language", "name"),
    [pytest.param("c", "johnk.c", marks=needs_cc), pytest.param("r", "gen.R", marks=needs_r), ("python", "program.py")],
)
def test_a_generator_in_another_language(language, name, tmp_path):
    page = ROOT / "docs" / "checking.md"
    (text,) = [text for text in blocks(page, language) if text.split()[1] == name]
    (tmp_path / name).write_text(text, encoding="utf-8")
    scripts = [script for script in blocks(page, "sh") if name in script]
    assert scripts
    activated = os.environ | {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])}
    for script in scripts:
        done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=activated, capture_output=True, text=True)
        assert (done.returncode, "no error above" in done.stdout) == (0, True), done.stdout + done.stderr
